// What a click on the map does.

import { button, byId, element, showAt } from "./dom.js";
import { causes } from "./picture.js";
import { failureOf } from "./scenario.js";
import { fullName } from "./words.js";

const menu = byId("menu");

function close() {
  menu.hidden = true;
  byId("canvas").focus({ preventScroll: true });
}

menu.addEventListener("keydown", (event) => event.key === "Escape" && close());
for (const type of ["pointerdown", "focusin"]) {
  document.addEventListener(type, ({ target }) => (menu.hidden ||= !menu.contains(/** @type {Node} */ (target))));
}

/**
 * A link fails or comes back at once, and so does a failed vertex. Any other vertex becomes the end that is missing,
 * or else offers the choices.
 * @param {Thing} thing
 * @param {Point} pixel
 * @param {Scene} scene
 * @param {Actions} actions
 */
export function pick(thing, pixel, scene, actions) {
  const failed = causes(scene, thing);
  if (failed.length) return actions.restore(failed);
  if ("ends" in thing) return actions.fail(failureOf(thing));
  if (!scene.ends[0].vertex) return actions.choose("source", thing.name);
  if (!scene.ends[1].vertex) return actions.choose("target", thing.name);
  /** @type {(text: string, act: () => void) => HTMLElement} */
  const choice = (text, act) => button(text, {}, () => (close(), act()));
  const choices = [
    choice("Fail this vertex", () => actions.fail(failureOf(thing))),
    choice("Start here", () => actions.choose("source", thing.name)),
    choice("End here", () => actions.choose("target", thing.name)),
  ];
  menu.replaceChildren(element("strong", { id: "menu-title" }, fullName(thing)), ...choices);
  showAt(menu, pixel);
  choices[0].focus({ preventScroll: true });
}
