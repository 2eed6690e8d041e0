// Which part of the drawing is on the screen.

/** Room for labels and for the boxes over the map, in pixels. */
const MARGIN = 64;

/**
 * @param {Point[]} points
 * @returns {Rectangle}
 */
export function around(points) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y)];
  }
  return box;
}

export class Camera {
  width = 1;
  height = 1;
  centre = { x: 0, y: 0 };
  /** Pixels per unit of the drawing. */
  scale = 1;
  /** The scale at which everything fits, which sets the limits of zooming. */
  home = 1;

  /** @param {Point} point */
  toScreen({ x, y }) {
    const { centre, scale } = this;
    return { x: (x - centre.x) * scale + this.width / 2, y: (y - centre.y) * scale + this.height / 2 };
  }

  /** @param {Point} pixel */
  toDrawing({ x, y }) {
    const { centre, scale } = this;
    return { x: (x - this.width / 2) / scale + centre.x, y: (y - this.height / 2) / scale + centre.y };
  }

  /** @param {Point} pixel */
  shows({ x, y }) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  area() {
    return around([this.toDrawing({ x: 0, y: 0 }), this.toDrawing({ x: this.width, y: this.height })]);
  }

  /** @param {Rectangle} box */
  scaleFor({ left, top, right, bottom }) {
    const [across, down] = [this.width, this.height].map((side) => side - 2 * Math.min(MARGIN, side / 8));
    return Math.min(across / (right - left), down / (bottom - top));
  }

  /**
   * Centres on a rectangle, as near as shows all of it but no nearer than `closest`.
   * @param {Rectangle} box
   * @param {number} closest
   */
  fit(box, closest = Infinity) {
    const scale = Math.min(this.scaleFor(box), closest);
    this.centre = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
    if (Number.isFinite(scale) && scale > 0) this.scale = scale;
  }

  /**
   * Moves the drawing by some pixels.
   * @param {number} across
   * @param {number} down
   */
  pan(across, down) {
    this.centre = { x: this.centre.x - across / this.scale, y: this.centre.y - down / this.scale };
  }

  /**
   * @param {number} factor
   * @param {Point} pixel The one that keeps still.
   */
  zoom(factor, pixel = { x: this.width / 2, y: this.height / 2 }) {
    const held = this.toDrawing(pixel);
    this.scale = Math.min(Math.max(this.scale * factor, this.home / 4), this.home * 1e5);
    const moved = this.toScreen(held);
    this.pan(pixel.x - moved.x, pixel.y - moved.y);
  }
}
