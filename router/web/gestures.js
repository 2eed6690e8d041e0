// Turns the mouse, touch and keys into panning, zooming and picking.

/** @import { Camera } from "./camera.js" */

/** A pointer that moves fewer pixels than this is clicking, not dragging. */
const SLACK = 5;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {Record<string, number>} */
const ZOOMS = { "+": 1.4, "=": 1.4, "-": 1 / 1.4 };

/**
 * @param {HTMLElement} canvas
 * @param {Camera} camera
 * @param {{ moved(): void, hover(pixel?: Point): void, pick(pixel: Point, reach: number): void }} on
 */
export function listen(canvas, camera, on) {
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  let dragging = false;
  /** @param {MouseEvent} event */
  const at = (event) => ({ x: event.offsetX, y: event.offsetY });
  /** @type {(one: Point, other: Point) => number} */
  const apart = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
  let reach = 0;

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, at(event));
    dragging = pointers.size > 1;
    reach = event.pointerType === "touch" ? 16 : 9;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), at(event)];
    if (!before) return on.hover(now);
    dragging ||= apart(before, now) >= SLACK;
    if (!dragging) return;
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    camera.pan((now.x - before.x) / pointers.size, (now.y - before.y) / pointers.size);
    if (other) {
      const middle = { x: (now.x + other.x) / 2, y: (now.y + other.y) / 2 };
      camera.zoom(Math.max(apart(now, other), 1) / Math.max(apart(before, other), 1), middle);
    }
    pointers.set(event.pointerId, now);
    on.moved();
  });
  canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => on.hover());
  canvas.addEventListener("click", (event) => dragging || on.pick(at(event), reach));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      // A pinch on a touchpad arrives as small steps with the control key held.
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 5 : 1);
      camera.zoom(Math.exp(-Math.max(-300, Math.min(pixels, 300)) / 450), at(event));
      on.moved();
    },
    { passive: false },
  );
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, factor, step] = [ARROWS[event.key], ZOOMS[event.key], event.shiftKey ? 120 : 20];
    const centre = { x: camera.width / 2, y: camera.height / 2 };
    if (arrow) camera.pan(arrow[0] * step, arrow[1] * step);
    else if (factor) camera.zoom(factor);
    else if (event.key !== "Enter") return;
    event.preventDefault();
    if (event.key === "Enter") return on.pick(centre, 15);
    on.moved();
    on.hover(centre);
  });
}
