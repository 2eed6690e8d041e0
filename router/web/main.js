// Keeps the page in step with its URL, which is the only record of the scenario.

import { showAnswers, showNoAnswers } from "./answers.js";
import { ask, distance } from "./api.js";
import { wireFields } from "./combobox.js";
import { button, byId, element, inputById } from "./dom.js";
import { showFailures, showRoute } from "./lists.js";
import { NetworkMap } from "./map.js";
import { pick } from "./menu.js";
import { readScene } from "./picture.js";
import { EMPTY, failureKey, failureOf, fromFragment, toFragment, toQuery } from "./scenario.js";
import { count, linkName, number, sentence, shortName } from "./words.js";

const STRETCHES = ["1", "1.01", "1.05", "1.1", "1.25", "1.5", "2", "3", "5"];
const WORST = byId("worst").textContent;

/** @type {{ network: Network, info: Info } | undefined} */
let server;
/** What is on the screen, which lags behind the URL while the server works. @type {[Scenario, Scene] | undefined} */
let shown;
/** Ends the requests for a scenario when it is left. */
let visit = new AbortController();
let isClickingMap = false;

const current = () => fromFragment(location.hash);

/** @type {Actions} */
const actions = {
  choose: (end, name) => go({ ...current(), [end]: name }),
  fail(failure) {
    const others = current().failures.filter((other) => failureKey(other) !== failureKey(failure));
    go({ ...current(), failures: [...others, failure] });
  },
  restore(positions) {
    const keys = shown?.[0].failures.filter((_, at) => positions.includes(at)).map(failureKey) ?? [];
    go({ ...current(), failures: current().failures.filter((failure) => !keys.includes(failureKey(failure))) });
  },
  reveal: (things) => map.reveal(things),
};

const map = new NetworkMap((thing, pixel) => shown && pick(thing, pixel, shown[1], actions), report);

/** @param {Scenario} scenario */
function go(scenario) {
  if (toFragment(scenario) !== location.hash) history.pushState(null, "", toFragment(scenario));
  isClickingMap = document.activeElement === byId("canvas");
  refresh();
}

/** @param {unknown} error */
function report(error) {
  if (error instanceof Error && error.name === "AbortError") return;
  const message = sentence(error instanceof Error ? error.message : String(error));
  byId("problem").replaceChildren(message, button("Try again", { class: "small" }, refresh));
}

async function refresh() {
  visit.abort();
  const { signal } = (visit = new AbortController());
  byId("main").ariaBusy = "true";
  byId("problem").textContent = byId("note").textContent = "";
  byId("worst").ariaDisabled = "true";
  try {
    await update(signal);
  } catch (error) {
    if (signal.aborted) return;
    showNoAnswers("There is no answer to show.");
    report(error);
  }
  byId("main").ariaBusy = "false";
}

/** @param {AbortSignal} signal */
async function update(signal) {
  const { network, info } = (server ??= await connect(signal));
  if (!location.hash) {
    history.replaceState(null, "", toFragment({ ...EMPTY, source: network.opening[0], target: network.opening[1] }));
  }
  const scenario = current();
  showStretch(scenario.stretch, info);
  const scene = readScene(await ask("ui/scene", scenario, signal));
  if (scene.index !== network.index) {
    server = undefined; // The index was rebuilt.
    return update(signal);
  }
  const before = shown;
  shown = [scenario, scene];
  map.show(scene, !isClickingMap);
  showEnds(scenario, scene, before?.[0]);
  byId("hint").textContent = nextStep(scene);
  showFailures(scenario, scene, actions);
  showRoute(scene, actions);

  const error = [...scene.ends, ...scene.failures].find((choice) => choice.error)?.error;
  byId("problem").textContent = error ? sentence(error) : "";
  if (error) return showNoAnswers("There is no answer until that name is put right.");
  if (!scenario.source || !scenario.target) return showNoAnswers("Choose two vertices, by name or on the map.");
  const answers = [await distance(toQuery({ ...scenario, failures: [] }), signal)];
  if (scenario.failures.length) answers.push(await distance(toQuery(scenario), signal));
  showAnswers(scene, answers);
  byId("worst").ariaDisabled = String(!info.server.search || answers.some((answer) => answer.distance === null));
}

/** @param {AbortSignal} signal */
async function connect(signal) {
  /** @type {Info} */
  const info = await ask("v1/info", undefined, signal);
  byId("facts").textContent =
    `${count(info.vertices, "vertex", "vertices")} · ${count(info.edges, "link")} · ` +
    `indexed for ${count(info.faults, "failure")} at stretch ${info.stretch}`;
  byId("hint").textContent = "Drawing the network…";
  /** @type {Network} */
  const network = await ask("ui/network", {}, signal);
  byId("caption").textContent = [
    network.extent === "surroundings" ? "Only the routes and some of their surroundings are drawn." : "",
    network.coordinates ? "" : "Positions come from a layout.",
    info.server.search ? "" : "This server does not search, so no routes are drawn.",
  ]
    .join(" ")
    .trim();
  await map.open(network);
  return { network, info };
}

/**
 * @param {Scenario} scenario
 * @param {Scene} scene
 * @param {Scenario} [before]
 */
function showEnds(scenario, { ends }, before) {
  /** @type {const} */ (["source", "target"]).forEach((end, position) => {
    const [field, { vertex, error }] = [inputById(end), ends[position]];
    // The user may be typing in the field whose end has not changed.
    if (field !== document.activeElement || scenario[end] !== before?.[end] || !field.value) {
      field.value = vertex ? shortName(vertex) : scenario[end];
    }
    field.ariaInvalid = String(Boolean(error));
  });
  const [source, target] = ends.map(({ vertex }) => vertex && shortName(vertex));
  document.title = source && target ? `${source} to ${target} · Byway` : "Byway";
}

/** @param {Scene} scene */
function nextStep({ ends, failures }) {
  if (!ends[0].vertex) return "Name or click a vertex to start from.";
  if (!ends[1].vertex) return "Now name or click the vertex to reach.";
  return failures.length ? "Click a failed link or vertex to restore it." : "Click a link or a vertex to fail it.";
}

/**
 * @param {string} chosen
 * @param {Info} info
 */
function showStretch(chosen, info) {
  /** @param {string} value */
  const describe = (value) => (value === "1" ? "1: exact" : `${value} × the shortest, at most`);
  const values = !chosen || STRETCHES.includes(chosen) ? STRETCHES : [...STRETCHES, chosen];
  const options = values.map((value) => element("option", { value }, describe(value)));
  byId("stretch").replaceChildren(element("option", { value: "" }, `${info.stretch}: the index’s own`), ...options);
  inputById("stretch").value = chosen;
}

async function findWorst() {
  const [trigger, note] = [byId("worst"), byId("note")];
  if (trigger.ariaDisabled === "true") return;
  [trigger.ariaDisabled, trigger.textContent] = ["true", "Searching…"];
  const { signal } = visit;
  /** @type {Worst} */
  const { link, cuts, stretch } = await ask("ui/worst", current(), signal).finally(() => {
    trigger.textContent = WORST;
    if (!signal.aborted) trigger.ariaDisabled = "false";
  });
  const margin = stretch > 1 ? ` (to within a factor of ${stretch})` : "";
  if (!link) return void (note.textContent = `No one link lengthens this route by failing${margin}.`);
  actions.fail(failureOf(link));
  const peers = cuts > 1 ? ` So does any of ${number(cuts - 1)} more.` : "";
  const harm = cuts ? `cuts the pair apart.${peers}` : `lengthens the route most${margin}.`;
  note.textContent = `The failure of ${linkName(link)} ${harm}`;
}

wireFields(actions, report);
byId("stretch").addEventListener("change", () => go({ ...current(), stretch: inputById("stretch").value }));
byId("clear").addEventListener("click", () => go(EMPTY));
byId("worst").addEventListener("click", () => findWorst().catch(report));
byId("restore-all").addEventListener("click", () => {
  byId("failures-title").focus();
  go({ ...current(), failures: [] });
});
addEventListener("popstate", () => {
  isClickingMap = false;
  refresh();
});
refresh();
