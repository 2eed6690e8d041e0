// Writes names beside vertices, the most important first, wherever there is room.

/** @import { Painter } from "./paint.js" */
/** @import { Camera } from "./camera.js" */
import { arc } from "./picture.js";
import { shortName } from "./words.js";

/** With less than this many square pixels for each visible vertex, only those of the scene are named. */
const ROOM = 2500;
const MOST_ON_ROUTES = 40;
const MOST_LETTERS = 28;
const HEIGHT = 14;

/**
 * @param {Painter} painter
 * @param {Scene | undefined} scene
 * @param {Vertex[]} visible
 * @param {Link[]} links
 */
export function paintLabels({ pen, camera, colours }, scene, visible, links) {
  /** @param {Vertex} vertex */
  const isShown = (vertex) => camera.shows(camera.toScreen(vertex));
  const marked = [...(scene?.ends ?? []), ...(scene?.failures ?? [])]
    .flatMap(({ vertex }) => vertex ?? [])
    .filter(isShown);
  const onRoutes = [...new Set([scene?.detour, scene?.normal].flatMap((route) => route?.vertices ?? []))].filter(
    isShown,
  );
  const others = visible.length * ROOM < camera.width * camera.height ? visible : [];
  const crosses = scene?.failures.flatMap(({ links }) => links.map((link) => arc(link, camera).middle)) ?? [];
  const taken = [
    ...[...marked.map((vertex) => camera.toScreen(vertex)), ...crosses].map((pixel) => square(pixel, 10)),
    ...[...onRoutes, ...others].map((vertex) => square(camera.toScreen(vertex), 3)),
  ];
  const major = onRoutes.length <= MOST_ON_ROUTES ? onRoutes : [];
  const spokes = spokesOf([...marked, ...major, ...others], [...links, ...(scene?.drawing.links ?? [])], camera);
  const named = new Set();
  [pen.textAlign, pen.textBaseline, pen.strokeStyle, pen.lineWidth] = ["left", "middle", colours.ground, 3.5];
  pen.setLineDash([]);

  /** @type {(vertices: Vertex[], font: string, colour: string, gap: number) => void} */
  const write = (vertices, font, colour, gap) => {
    [pen.font, pen.fillStyle] = [`${font} system-ui, sans-serif`, colour];
    for (const vertex of vertices) {
      if (named.has(vertex.name)) continue;
      named.add(vertex.name);
      const letters = [...shortName(vertex)];
      const text = letters.slice(0, MOST_LETTERS).join("") + (letters.length > MOST_LETTERS ? "…" : "");
      const boxes = places(camera.toScreen(vertex), pen.measureText(text).width, gap).filter(
        (box) => box.left >= 0 && box.right <= camera.width,
      );
      /** @param {Rectangle} box */
      const hidden = (box) => spokes.get(vertex.name)?.filter((dot) => overlap(box, dot)).length ?? 0;
      boxes.sort((one, other) => hidden(one) - hidden(other));
      const box = boxes.find((box) => !taken.some((other) => overlap(box, other))) ?? (vertices === marked && boxes[0]);
      if (!box) continue;
      taken.push(box);
      pen.strokeText(text, box.left, box.top + HEIGHT / 2);
      pen.fillText(text, box.left, box.top + HEIGHT / 2);
    }
  };
  write(marked, "700 13px", colours.text, 14);
  write(major, "500 12px", colours.text, 9);
  write(others, "11px", colours.quiet, 7);
}

/**
 * @param {Point} pixel
 * @param {number} radius
 * @returns {Rectangle}
 */
const square = ({ x, y }, radius) => ({ left: x - radius, top: y - radius, right: x + radius, bottom: y + radius });

/**
 * @param {Rectangle} one
 * @param {Rectangle} other
 */
const overlap = (one, other) =>
  one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;

/**
 * Above, below, to the right and to the left.
 * @param {Point} pixel
 * @param {number} width
 * @param {number} gap
 * @returns {Rectangle[]}
 */
function places({ x, y }, width, gap) {
  const [centred, level] = [x - width / 2, y - HEIGHT / 2];
  const corners = [
    [centred, y - gap - HEIGHT + 1],
    [centred, y + gap],
    [x + gap, level],
    [x - gap - width, level],
  ];
  return corners.map(([left, top]) => ({ left, top, right: left + width, bottom: top + HEIGHT }));
}

/**
 * Dots along the start of each link at these vertices, by name, so that a label can keep off them.
 * @param {Vertex[]} vertices
 * @param {Link[]} links
 * @param {Camera} camera
 */
function spokesOf(vertices, links, camera) {
  const spokes = new Map(vertices.map(({ name }) => [name, /** @type {Rectangle[]} */ ([])]));
  for (const link of links) {
    for (const end of link.ends) {
      const dots = spokes.get(end.name);
      if (!dots) continue;
      const [{ x, y }, { middle }] = [camera.toScreen(end), arc(link, camera)];
      const angle = Math.atan2(middle.y - y, middle.x - x);
      dots.push(
        ...[12, 20, 30, 45].map((far) => square({ x: x + far * Math.cos(angle), y: y + far * Math.sin(angle) }, 2)),
      );
    }
  }
  return spokes;
}
