// The name fields, with suggestions that follow the ARIA pattern for a combobox.

import { ask } from "./api.js";
import { element, inputById } from "./dom.js";
import { failureOf } from "./scenario.js";
import { count, fullName, linkName, number, shortName } from "./words.js";

/** @typedef {{ text: string, detail: string, take: () => void }} Suggestion */

/** The pause in typing after which the server is asked, in milliseconds. */
const PAUSE = 80;

/**
 * @param {Actions} actions
 * @param {(error: unknown) => void} report
 */
export function wireFields(actions, report) {
  /** @type {(text: string, failures: boolean, signal: AbortSignal) => Promise<Names>} */
  const names = (text, failures, signal) => ask("ui/names", { text, failures }, signal);
  for (const end of /** @type {const} */ (["source", "target"])) {
    /** @param {Named} vertex */
    const offer = (vertex) => ({
      text: fullName(vertex),
      detail: "",
      take() {
        inputById(end).value = shortName(vertex);
        actions.choose(end, vertex.name);
      },
    });
    const suggest = async (/** @type {string} */ text, /** @type {AbortSignal} */ signal) =>
      (await names(text, false, signal)).vertices.map(offer);
    combobox(inputById(end), suggest, report, (text) => actions.choose(end, text));
  }
  const field = inputById("failure");
  /** @type {(text: string, detail: string, failure: Failure) => Suggestion} */
  const offer = (text, detail, failure) => ({ text, detail, take: () => ((field.value = ""), actions.fail(failure)) });
  combobox(
    field,
    async (text, signal) => {
      const found = await names(text, true, signal);
      const groups = found.groups.map(({ name, count: links }) =>
        offer(name, `group of ${count(links, "link")}`, { kind: "group", names: [name] }),
      );
      const vertices = found.vertices.map((vertex) => offer(fullName(vertex), "vertex", failureOf(vertex)));
      const links = found.links.map((link) => offer(linkName(link), `length ${number(link.weight)}`, failureOf(link)));
      const isGroup = !text || found.groups[0]?.name === text;
      return [...(isGroup ? [...groups, ...vertices] : [...vertices, ...groups]), ...links];
    },
    report,
  );
}

/**
 * @param {HTMLInputElement} field
 * @param {(text: string, signal: AbortSignal) => Promise<Suggestion[]>} suggest
 * @param {(error: unknown) => void} report
 * @param {(text: string) => void} [takeText] Takes what was typed, if no suggestion is taken.
 */
function combobox(field, suggest, report, takeText) {
  const list = element("ul", { id: `${field.id}-list`, role: "listbox", "aria-label": "Suggestions", tabindex: "-1" });
  field.after(list);
  field.setAttribute("aria-controls", list.id);
  Object.assign(field, { role: "combobox", ariaAutoComplete: "list", autocomplete: "off", spellcheck: false });
  /** @type {Suggestion[]} */
  let suggestions = [];
  let [active, timer, isEdited, asking] = [-1, 0, false, new AbortController()];

  /** @param {number} position */
  function activate(position) {
    active = position;
    [...list.children].forEach((option, at) => (option.ariaSelected = String(at === active)));
    field.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
    list.children[active]?.scrollIntoView({ block: "nearest" });
  }

  function close() {
    clearTimeout(timer);
    asking.abort();
    [list.hidden, field.ariaExpanded, suggestions] = [true, "false", []];
    activate(-1);
  }

  /** @param {Suggestion} [suggestion] */
  function take(suggestion) {
    isEdited = false;
    close();
    if (suggestion) suggestion.take();
    else takeText?.(field.value);
  }

  async function open() {
    clearTimeout(timer);
    asking.abort();
    asking = new AbortController();
    suggestions = await suggest(field.value, asking.signal);
    const options = suggestions.map((suggestion, at) => {
      const parts = [element("span", {}, suggestion.text), element("small", {}, suggestion.detail)];
      const option = element("li", { id: `${list.id}-${at}`, role: "option" }, ...parts);
      option.addEventListener("click", () => take(suggestion));
      return option;
    });
    const none = element("li", { role: "option", "aria-disabled": "true" }, "Nothing has that name");
    list.replaceChildren(...(options.length ? options : [none]));
    [list.hidden, field.ariaExpanded] = [false, "true"];
    activate(field.value && options.length ? 0 : -1);
  }

  /** A quick typist presses Enter before the suggestions arrive, and should get the same as a slow one. */
  async function enter() {
    if (active < 0 && field.value && isEdited) await open();
    if (active >= 0 || (takeText && isEdited)) take(suggestions[active]);
  }

  close();
  list.addEventListener("mousedown", (event) => event.preventDefault());
  field.addEventListener("focus", () => field.select());
  field.addEventListener("click", () => field.value || open().catch(report));
  // Leaving the window is not leaving the field.
  field.addEventListener("blur", () =>
    isEdited && takeText && document.hasFocus() ? take(suggestions[active]) : close(),
  );
  field.addEventListener("input", () => {
    isEdited = true;
    activate(-1);
    asking.abort();
    clearTimeout(timer);
    timer = setTimeout(() => open().catch(report), PAUSE);
  });
  field.addEventListener("keydown", (event) => {
    const total = suggestions.length;
    if (event.isComposing) return;
    if (event.key === "Enter") enter().catch(report);
    else if (event.key === "Escape") close();
    else if (event.key === "ArrowDown" && list.hidden) open().catch(report);
    else if (event.key === "ArrowDown" && total) activate((active + 1) % total);
    else if (event.key === "ArrowUp" && total) activate((Math.max(active, 0) + total - 1) % total);
    else return;
    event.preventDefault();
  });
}
