// Shows the server's answers. They may be longer than the routes drawn, which are always the shortest.

import { byId, element } from "./dom.js";
import { count, number, roughly, shortName } from "./words.js";

/** @param {string} verdict */
export function showNoAnswers(verdict) {
  byId("verdict").textContent = verdict;
  byId("answers").hidden = true;
}

/**
 * @param {Scene} scene
 * @param {Answer[]} answers With nothing failed, and then with the failures if there are any.
 */
export function showAnswers(scene, answers) {
  const routes = [scene.normal, scene.detour].slice(0, answers.length);
  /** @type {(title: string, cells: string[], attributes?: Record<string, string>) => HTMLElement} */
  const row = (title, cells, attributes = {}) =>
    element("tr", attributes, element("th", { scope: "row" }, title), ...cells.map((cell) => element("td", {}, cell)));
  const titles = ["Normal", "With failures"].slice(0, answers.length);
  byId("answers").replaceChildren(
    element("tr", {}, element("td", {}), ...titles.map((title) => element("th", { scope: "col" }, title))),
    row(
      "Answer",
      answers.map(({ distance }) => length(distance)),
      { class: answers.some(({ distance }) => length(distance).length > 7) ? "distance long" : "distance" },
    ),
    row("Guaranteed range", answers.map(range)),
    ...(scene.normal
      ? [
          row(
            "Shortest, as drawn",
            routes.map((route) => length(route?.distance ?? null)),
          ),
        ]
      : []),
    row(
      "Method",
      answers.map(({ method }) => method),
    ),
    row(
      "Time in the server",
      answers.map(({ milliseconds }) => time(milliseconds)),
    ),
  );
  byId("answers").hidden = false;
  const isLonger = routes.some((route, at) => route && route.distance !== answers[at].distance);
  const caveat = isLonger ? " At this stretch an answer may be longer than the shortest." : "";
  byId("verdict").textContent = verdict(scene, answers) + caveat;
}

/** @param {number | null} distance */
const length = (distance) => (distance === null ? "No route" : number(distance));

/** @param {Answer} answer */
function range({ distance, lower_bound }) {
  if (distance === null || lower_bound === null || distance === lower_bound) return "exact";
  return `${number(lower_bound)} – ${number(distance)}`;
}

/** @param {number} milliseconds */
function time(milliseconds) {
  if (Number.isNaN(milliseconds)) return "not given";
  return milliseconds < 1 ? `${roughly(milliseconds * 1000)} µs` : `${roughly(milliseconds)} ms`;
}

/**
 * Compares the exact lengths of the routes, as the difference of two estimates means little.
 * @param {Scene} scene
 * @param {Answer[]} answers
 */
function verdict({ ends, normal, detour }, [before, after]) {
  const [source, target] = ends.map(({ vertex }) => (vertex ? shortName(vertex) : ""));
  if (before.distance === null) return `No route joins ${source} and ${target}, even with nothing failed.`;
  if (after?.distance === null) return `The failures cut ${source} off from ${target}.`;
  if (typeof normal?.distance !== "number")
    return `${source} to ${target} is at most ${length((after ?? before).distance)}.`;
  if (typeof detour?.distance !== "number") {
    const links = count(normal.hops, "link");
    return `The shortest route from ${source} to ${target} is ${number(normal.distance)}, over ${links}.`;
  }
  if (detour.distance === normal.distance) return "The failures do not lengthen the shortest route.";
  const share = normal.distance
    ? `, ${roughly((100 * (detour.distance - normal.distance)) / normal.distance)}% longer`
    : "";
  return `The shortest detour is ${number(detour.distance)}${share}.`;
}
