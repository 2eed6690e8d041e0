// The failures and the route as lists, so that nothing needs the map.

import { button, byId, element } from "./dom.js";
import { failureOf } from "./scenario.js";
import { count, fullName, linkName, number, sentence } from "./words.js";

/** The steps of a long route that are listed at a time. */
const PAGE = 60;

/**
 * Refills a list. If the focus was in it, it goes to the list's heading, from where Tab leads back in.
 * @param {string} id
 * @param {HTMLElement[]} items
 */
function refill(id, items) {
  const hadFocus = byId(id).contains(document.activeElement);
  byId(id).replaceChildren(...items);
  if (hadFocus) byId(`${id}-title`).focus();
}

/**
 * @param {Scenario} scenario
 * @param {Scene} scene
 * @param {Actions} actions
 */
export function showFailures({ failures }, scene, actions) {
  refill(
    "failures",
    failures.map(({ kind, names }, position) => {
      const { vertex, links, count: total, error } = scene.failures[position];
      /** @type {(verb: string, name: string) => HTMLElement} */
      const undo = (verb, name) =>
        button(verb, { class: "small", "aria-label": `${verb} ${name}` }, () => actions.restore([position]));
      if (error) {
        const name = `${kind} ${names.join(" – ")}`;
        return element(
          "li",
          {},
          element("span", { class: "name" }, `${name}: ${sentence(error)}`),
          undo("Remove", name),
        );
      }
      const isLink = kind === "link" && total === 1;
      const name = vertex ? fullName(vertex) : isLink ? linkName(links[0]) : names.join(" – ");
      const marked = links.length < total ? `, ${number(links.length)} marked` : "";
      const detail =
        vertex || isLink ? kind : `${kind === "group" ? "group of" : "all"} ${count(total, "link")}${marked}`;
      const show = button(name, { class: "name", "aria-label": `Show ${name}` }, () =>
        actions.reveal(vertex ? [vertex] : links),
      );
      return element("li", {}, show, element("small", {}, detail), undo("Restore", name));
    }),
  );
  byId("restore-all").hidden = failures.length < 2;
}

/**
 * Lists the route that traffic takes now.
 * @param {Scene} scene
 * @param {Actions} actions
 */
export function showRoute({ normal, detour, failures }, actions) {
  const route = failures.length ? detour : normal;
  const { vertices = [], links = [], hops = 0 } = route ?? {};
  const steps = vertices.flatMap((vertex, at) => (at < links.length ? [vertex, links[at]] : [vertex]));
  /** @type {(thing: Thing) => HTMLElement} */
  const item = (thing) => {
    const [kind, name] = "ends" in thing ? ["link", linkName(thing)] : ["vertex", fullName(thing)];
    const text =
      "ends" in thing ? `length ${number(thing.weight)}${thing.lanes > 1 ? `, link ${thing.id}` : ""}` : name;
    const show = button(text, { class: "name", "aria-label": `Show ${name}${text === name ? "" : `: ${text}`}` }, () =>
      actions.reveal([thing]),
    );
    const fail = button(`Fail ${kind}`, { class: "small", "aria-label": `Fail ${kind} ${name}` }, () =>
      actions.fail(failureOf(thing)),
    );
    return element("li", { class: kind }, show, ...(thing === steps[0] || thing === steps.at(-1) ? [] : [fail]));
  };
  const [list, more] = [byId("route"), byId("more")];
  const title = `${failures.length ? "Shortest route left" : "Normal route"}: ${count(hops, "link")}`;
  byId("route-title").textContent = title + (hops && !steps.length ? ", too many to draw" : "");
  refill("route", steps.slice(0, 2 * PAGE).map(item));
  if (!hops && byId("route-section").contains(document.activeElement)) byId("failures-title").focus();
  byId("route-section").hidden = !hops;
  list.classList.toggle("detour", failures.length > 0);
  more.hidden = list.children.length >= steps.length;
  more.onclick = () => {
    const items = steps.slice(list.children.length, list.children.length + 2 * PAGE).map(item);
    list.append(...items);
    items[0].querySelector("button")?.focus();
    more.hidden = list.children.length >= steps.length;
  };
}
