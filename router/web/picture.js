// The server's drawings as objects, and where their parts fall on the screen.

/** @import { Camera } from "./camera.js" */

/** The pixels between parallel links, and across all of one bundle. */
const LANE = 16,
  BUNDLE = 90;

/**
 * @param {Drawing<number>} drawing
 * @returns {Drawing}
 */
export function readDrawing({ vertices, links }) {
  return {
    vertices,
    links: links.map((link) => ({ ...link, ends: [vertices[link.ends[0]], vertices[link.ends[1]]] })),
  };
}

/**
 * @param {Scene<number, number>} scene
 * @returns {Scene}
 */
export function readScene(scene) {
  const drawing = readDrawing(scene.drawing);
  /** @param {Choice<number>} choice */
  const choice = ({ vertex, error }) => ({
    error,
    vertex: vertex === undefined ? undefined : drawing.vertices[vertex],
  });
  /** @param {number[]} numbers */
  const links = (numbers) => numbers.map((number) => drawing.links[number]);
  /** @param {Route<number, number> | null} route */
  const route = (route) =>
    route && {
      ...route,
      vertices: route.vertices.map((number) => drawing.vertices[number]),
      links: links(route.links),
    };
  return {
    index: scene.index,
    drawing,
    ends: scene.ends.map(choice),
    failures: scene.failures.map((outage) => ({ ...choice(outage), links: links(outage.links), count: outage.count })),
    normal: route(scene.normal),
    detour: route(scene.detour),
  };
}

/**
 * The positions in the scenario of the failures that take a thing down.
 * @param {Scene} scene
 * @param {Thing} thing
 */
export function causes(scene, thing) {
  /** @param {Outage} outage */
  const isCause = ({ vertex, links }) =>
    "ends" in thing ? links.some((link) => link.id === thing.id) : vertex?.name === thing.name;
  return scene.failures.flatMap((outage, position) => (isCause(outage) ? [position] : []));
}

/**
 * A link on the screen: a parabola through three points. Parallel links bow apart.
 * @param {Link} link
 * @param {Camera} camera
 */
export function arc({ ends, lane, lanes }, camera) {
  const [from, to] = [camera.toScreen(ends[0]), camera.toScreen(ends[1])];
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  // Parallel links may list their ends in either order.
  const side = ends[0].name < ends[1].name ? 1 : -1;
  const bow = (side * (lane - (lanes - 1) / 2) * Math.min(LANE, Math.min(BUNDLE, length * 0.7) / lanes)) / length;
  const middle = { x: (from.x + to.x) / 2 - bow * (to.y - from.y), y: (from.y + to.y) / 2 + bow * (to.x - from.x) };
  return { from, middle, to };
}

/**
 * @param {Point} pixel
 * @param {Point} from
 * @param {Point} to
 */
function toSegment({ x, y }, from, to) {
  const [across, down] = [to.x - from.x, to.y - from.y];
  const share = Math.max(
    0,
    Math.min(1, ((x - from.x) * across + (y - from.y) * down) / (across ** 2 + down ** 2) || 0),
  );
  return Math.hypot(from.x + share * across - x, from.y + share * down - y);
}

/**
 * The thing at a pixel. Of things that are about as near, vertices come before links, and earlier drawings first.
 * @param {Drawing[]} drawings
 * @param {Camera} camera
 * @param {Point} pixel
 * @param {number} reach
 */
export function thingAt(drawings, camera, pixel, reach) {
  /** @type {{ thing?: Thing, score: number }} */
  let best = { score: Infinity };
  drawings.forEach(({ vertices, links }, order) => {
    /** @type {(thing: Thing, distance: number, handicap: number) => void} */
    const offer = (thing, distance, handicap) => {
      const score = distance + handicap + 2 * order;
      if (distance <= reach && score < best.score) best = { thing, score };
    };
    for (const vertex of vertices) {
      const { x, y } = camera.toScreen(vertex);
      offer(vertex, Math.hypot(x - pixel.x, y - pixel.y), 0);
    }
    for (const link of links) {
      const { from, middle, to } = arc(link, camera);
      // The middle of a short link must stay within reach.
      const handicap = Math.min(reach * 0.7, Math.hypot(to.x - from.x, to.y - from.y) / 4 + 2);
      offer(link, Math.min(toSegment(pixel, from, middle), toSegment(pixel, middle, to)), handicap);
    }
  });
  return best.thing;
}
