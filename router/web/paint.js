// Paints the network, and a scene over it.

/** @import { Camera } from "./camera.js" */
import { paintLabels } from "./labels.js";
import { arc } from "./picture.js";

export class Painter {
  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {Camera} camera
   * @param {Colours} colours
   */
  constructor(pen, camera, colours) {
    this.pen = pen;
    this.camera = camera;
    this.colours = colours;
  }

  /**
   * @param {Ground} ground
   * @param {Scene | undefined} scene
   * @param {Thing[]} highlighted
   */
  paint({ drawing, backdrop }, scene, highlighted) {
    const { pen, camera, colours } = this;
    pen.lineCap = pen.lineJoin = "round";
    const visible = backdrop ? [] : drawing.vertices.filter((vertex) => camera.shows(camera.toScreen(vertex)));
    const room = Math.sqrt((camera.width * camera.height) / (visible.length + 1));
    const radius = backdrop ? 1 : Math.max(1, Math.min(4.5, room / 16));
    if (backdrop) this.backdrop(backdrop);
    this.links(drawing.links, colours.link, Math.max(1, radius / 3));
    if (scene) this.routes(scene);
    this.dots(visible, colours.vertex, radius);

    pen.globalAlpha = 0.25;
    this.links(
      highlighted.filter((thing) => "ends" in thing),
      colours.text,
      13,
    );
    this.dots(
      highlighted.filter((thing) => "name" in thing),
      colours.text,
      13,
    );
    pen.globalAlpha = 1;
    if (scene) this.marks(scene, radius);
    paintLabels(this, scene, visible, drawing.links);
  }

  /** @param {NonNullable<Ground["backdrop"]>} backdrop */
  backdrop({ area, image }) {
    const { pen, camera } = this;
    const from = camera.toScreen({ x: area.left, y: area.top });
    pen.drawImage(
      image,
      from.x,
      from.y,
      (area.right - area.left) * camera.scale,
      (area.bottom - area.top) * camera.scale,
    );
    // The image says only where the ink is.
    pen.globalCompositeOperation = "source-in";
    pen.fillStyle = this.colours.vertex;
    pen.globalAlpha = 0.6;
    pen.fillRect(0, 0, camera.width, camera.height);
    pen.globalAlpha = 1;
    pen.globalCompositeOperation = "source-over";
  }

  /** @param {Scene} scene */
  routes({ normal, detour, failures }) {
    const { colours } = this;
    // A clear strip sets the routes off from a dense network.
    if (normal) this.route(normal, colours.ground, 5.5, []);
    if (detour) this.route(detour, colours.ground, 8, []);
    if (detour) this.route(detour, colours.detour, 1, []);
    if (detour) this.route(detour, colours.detour, 6, [7, 11]);
    if (normal) this.route(normal, colours.normal, 2.5, []);
    const links = failures.flatMap((outage) => outage.links);
    this.links(links, colours.ground, 4);
    this.links(links, colours.failed, 2, [1, 5]);
  }

  /**
   * @param {Scene} scene
   * @param {number} radius
   */
  marks({ normal, detour, ends, failures }, radius) {
    const { colours } = this;
    for (const [route, colour] of /** @type {const} */ ([
      [normal, colours.normal],
      [detour, colours.detour],
    ])) {
      if (!route || radius < 3 || route.hops > 150) continue;
      this.dots(route.vertices, colour, radius + 1.5);
      this.dots(route.vertices, colours.ground, radius - 1);
    }
    const links = failures.flatMap((outage) => outage.links);
    ends.forEach(({ vertex }, position) => vertex && this.pin(vertex, "AB"[position]));
    links.forEach((link) => this.cross(arc(link, this.camera).middle, colours.ground, colours.failed));
    failures.forEach(
      ({ vertex }) => vertex && this.cross(this.camera.toScreen(vertex), colours.failed, colours.ground),
    );
  }

  /**
   * One stroke, so that the dashes run on across short links.
   * @param {Route} route
   * @param {string} colour
   * @param {number} width
   * @param {number[]} dashes
   */
  route({ vertices, links }, colour, width, dashes) {
    this.pen.beginPath();
    links.forEach((link, step) => {
      const { from, middle, to } = arc(link, this.camera);
      const [start, end] = link.ends[0] === vertices[step] ? [from, to] : [to, from];
      if (step === 0) this.pen.moveTo(start.x, start.y);
      this.curve(start, middle, end);
    });
    this.stroke(colour, width, dashes);
  }

  /**
   * @param {Link[]} links
   * @param {string} colour
   * @param {number} width
   * @param {number[]} dashes
   */
  links(links, colour, width, dashes = []) {
    // One path with thousands of crossings is far slower to fill than many small ones.
    for (let first = 0; first < links.length; first += 32) {
      this.pen.beginPath();
      for (const link of links.slice(first, first + 32)) {
        const { from, middle, to } = arc(link, this.camera);
        this.pen.moveTo(from.x, from.y);
        if (link.lanes > 1) this.curve(from, middle, to);
        else this.pen.lineTo(to.x, to.y);
      }
      this.stroke(colour, width, dashes);
    }
  }

  /**
   * @param {Point} from
   * @param {Point} middle
   * @param {Point} to
   */
  curve(from, middle, to) {
    this.pen.quadraticCurveTo(2 * middle.x - (from.x + to.x) / 2, 2 * middle.y - (from.y + to.y) / 2, to.x, to.y);
  }

  /**
   * @param {string} colour
   * @param {number} width
   * @param {number[]} dashes
   */
  stroke(colour, width, dashes = []) {
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.setLineDash(dashes);
    this.pen.stroke();
  }

  /**
   * @param {Vertex[]} vertices
   * @param {string} colour
   * @param {number} radius
   */
  dots(vertices, colour, radius) {
    vertices.forEach((vertex) => this.disc(this.camera.toScreen(vertex), colour, radius));
  }

  /**
   * @param {Point} pixel
   * @param {string} colour
   * @param {number} radius
   */
  disc({ x, y }, colour, radius) {
    this.pen.fillStyle = colour;
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.fill();
  }

  /**
   * @param {Vertex} vertex
   * @param {string} letter
   */
  pin(vertex, letter) {
    const { pen, colours } = this;
    const pixel = this.camera.toScreen(vertex);
    this.disc(pixel, colours.ground, 12);
    this.disc(pixel, colours.text, 10);
    [pen.font, pen.textAlign, pen.textBaseline] = ["700 12px system-ui, sans-serif", "center", "middle"];
    pen.fillStyle = colours.ground;
    pen.fillText(letter, pixel.x, pixel.y + 0.5);
  }

  /**
   * @param {Point} pixel
   * @param {string} fill
   * @param {string} ink
   */
  cross({ x, y }, fill, ink) {
    this.disc({ x, y }, fill, 9);
    this.stroke(this.colours.failed, 1.5);
    this.pen.beginPath();
    for (const side of [-3.5, 3.5]) {
      this.pen.moveTo(x - 3.5, y - side);
      this.pen.lineTo(x + 3.5, y + side);
    }
    this.stroke(ink, 2.5);
  }
}
