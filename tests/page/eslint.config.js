// Run from the repository's root, as .ci/page does.

import js from "@eslint/js";
import globals from "globals";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "Names are users' text. Build elements with dom.js.",
}));

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "max-len": ["error", 120],
      "no-restricted-properties": ["error", ...markup],
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
  { files: ["tests/page/*.js"], languageOptions: { globals: globals.node } },
];
