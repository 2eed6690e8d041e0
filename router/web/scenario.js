// A scenario in the URL and in a query. It goes by names, so a link to it outlives a rebuild of the index.

/** @type {Scenario} */
export const EMPTY = { source: "", target: "", failures: [], stretch: "" };

/** @param {Failure} failure */
export const failureKey = ({ kind, names }) => `${kind}=${names.map(encodeURIComponent).join(",")}`;

/**
 * As in `#from=Lisbon&to=Warsaw&link=Madrid,Paris&vertex=Lyon&group=alps&stretch=1.1`.
 * @param {Scenario} scenario
 */
export function toFragment({ source, target, failures, stretch }) {
  const pair = [`from=${encodeURIComponent(source)}`, `to=${encodeURIComponent(target)}`];
  const last = stretch ? [`stretch=${encodeURIComponent(stretch)}`] : [];
  return `#${[...pair, ...failures.map(failureKey), ...last].join("&")}`;
}

/**
 * A field that is not understood becomes a failure that the server refuses, as ignoring it could hide a failure.
 * @param {string} fragment
 * @returns {Scenario}
 */
export function fromFragment(fragment) {
  const scenario = structuredClone(EMPTY);
  for (const field of fragment.slice(1).split("&").filter(Boolean)) {
    const [kind, ...rest] = field.split("=");
    const value = rest.join("=");
    if (kind === "from") scenario.source = decode(value);
    else if (kind === "to") scenario.target = decode(value);
    else if (kind === "stretch") scenario.stretch = decode(value);
    else scenario.failures.push({ kind, names: (kind === "link" ? value.split(",") : [value]).map(decode) });
  }
  return scenario;
}

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // A lone % in a URL that was typed by hand.
  }
}

/**
 * @param {Named | Link<Named>} thing
 * @returns {Failure}
 */
export function failureOf(thing) {
  if (!("ends" in thing)) return { kind: "vertex", names: [thing.name] };
  return { kind: "link", names: [...thing.ends.map((end) => end.name), ...(thing.lanes > 1 ? [thing.id] : [])] };
}

/**
 * The body for `/v1/distance`.
 * @param {Scenario} scenario
 */
export function toQuery({ source, target, failures, stretch }) {
  if (stretch && !(Number.isFinite(Number(stretch)) && Number(stretch) >= 1)) {
    throw new Error(`The stretch "${stretch}" is not a number of at least 1. Choose one from the list`);
  }
  /** @type {(kind: string, length: number) => string[][]} */
  const names = (kind, length) =>
    failures.filter((failure) => failure.kind === kind && failure.names.length === length).map(({ names }) => names);
  return {
    source,
    target,
    failed: names("link", 2),
    failed_edges: names("link", 3).map(([, , id]) => id),
    failed_vertices: names("vertex", 1).flat(),
    failed_groups: names("group", 1).flat(),
    max_stretch: stretch ? Number(stretch) : undefined,
  };
}
