// The map: keeps the right part of the network loaded, framed and painted.

import { ask, request } from "./api.js";
import { Camera, around } from "./camera.js";
import { byId, showAt } from "./dom.js";
import { listen } from "./gestures.js";
import { Painter } from "./paint.js";
import { causes, readDrawing, thingAt } from "./picture.js";
import { fullName, linkName, number } from "./words.js";

/** The server's limit on each side of an image. */
const MOST_PIXELS = 1600;
/** How long the map must keep still before the visible area is loaded, in milliseconds. */
const REST = 120;
/** @type {Drawing} */
const NOTHING = { vertices: [], links: [] };

export class NetworkMap {
  #canvas = /** @type {HTMLCanvasElement} */ (byId("canvas"));
  #camera = new Camera();
  /** @type {Network | undefined} */ #network;
  /** @type {Scene | undefined} */ #scene;
  /** @type {Ground} */ #ground = { drawing: NOTHING };
  /** @type {Thing[]} */ #highlighted = [];
  #loading = new AbortController();
  #timer = 0;
  #frame = 0;
  #report;

  /**
   * @param {(thing: Thing, pixel: Point) => void} pick
   * @param {(error: unknown) => void} report
   */
  constructor(pick, report) {
    this.#report = report;
    listen(this.#canvas, this.#camera, {
      moved: () => this.#moved(),
      hover: (pixel) => this.#hover(pixel),
      pick: (pixel, reach) => {
        const thing = this.#thingAt(pixel, reach);
        this.#hover();
        if (thing) pick(thing, pixel);
      },
    });
    this.#resize();
    new ResizeObserver(() => this.#resize()).observe(this.#canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#repaint());
    /** @type {(id: string, move: () => void) => void} */
    const tool = (id, move) => byId(id).addEventListener("click", () => (move(), this.#moved()));
    tool("zoom-in", () => this.#camera.zoom(1.6));
    tool("zoom-out", () => this.#camera.zoom(1 / 1.6));
    tool("fit-all", () => this.#fitAll());
    tool("fit-route", () => this.#fit(this.#routes()));
  }

  /** @param {Network} network */
  async open(network) {
    [this.#network, this.#scene, this.#ground] = [network, undefined, { drawing: NOTHING }];
    this.#fitAll();
    if (network.extent === "whole") await this.#load();
    this.#moved();
  }

  /**
   * @param {Scene} scene
   * @param {boolean} mayMove Whether to bring the routes into view. The map keeps still while it is clicked.
   */
  show(scene, mayMove) {
    /** @param {Scene} [scene] */
    const pair = (scene) => JSON.stringify(scene?.ends.map((end) => end.vertex?.name));
    const [camera, isNewPair] = [this.#camera, pair(scene) !== pair(this.#scene)];
    const isLocal = this.#network?.extent === "surroundings";
    [this.#scene, this.#highlighted] = [scene, []];
    const points = this.#routes();
    const isHidden = points.some((point) => !camera.shows(camera.toScreen(point)));
    if (isLocal) this.#ground = { drawing: scene.drawing };
    if (isLocal && (isNewPair || (mayMove && isHidden))) this.#fitAll();
    else if (
      mayMove &&
      isNewPair &&
      (isHidden || (scene.normal && camera.scaleFor(around(points)) > 5 * camera.scale))
    ) {
      this.#fit(points);
    }
    this.#moved();
  }

  /**
   * Centres on some things and highlights them.
   * @param {Thing[]} things
   */
  reveal(things) {
    const points = things.flatMap((thing) => ("ends" in thing ? thing.ends : [thing]));
    const near = this.#scene?.drawing.links.filter(({ ends }) => ends.some((end) => points.includes(end))) ?? [];
    // Near enough that the links at these things can be told apart.
    const legible = this.#camera.scaleFor(around([...points, ...near.flatMap((link) => link.ends)])) / 8;
    if (points.length) this.#camera.fit(around(points), Math.max(this.#camera.scale, legible < Infinity ? legible : 0));
    this.#moved();
    this.#highlighted = things;
    this.#canvas.scrollIntoView({ block: "nearest" });
  }

  /** The points of the scene that matter: its ends and routes. */
  #routes() {
    const { ends = [], normal, detour } = this.#scene ?? {};
    return [...ends.flatMap((end) => end.vertex ?? []), ...(normal?.vertices ?? []), ...(detour?.vertices ?? [])];
  }

  /** @param {Point[]} points */
  #fit(points) {
    if (points.length) this.#camera.fit(around(points));
  }

  #fitAll() {
    const { vertices } = this.#ground.drawing;
    const bounds = this.#network?.bounds ?? (vertices.length ? around(vertices) : undefined);
    if (bounds) this.#camera.fit(bounds);
    this.#camera.home = this.#camera.scale;
  }

  #resize() {
    const [camera, { clientWidth, clientHeight }] = [this.#camera, this.#canvas];
    if (!clientWidth || !clientHeight) return;
    const wasHome = camera.scale === camera.home && (camera.width !== clientWidth || camera.height !== clientHeight);
    [camera.width, camera.height] = [clientWidth, clientHeight];
    if (wasHome) this.#fitAll();
    this.#moved();
  }

  #moved() {
    byId("tip").hidden = byId("menu").hidden = true;
    this.#repaint();
    if (this.#network?.extent !== "area") return;
    this.#canvas.ariaBusy = "true";
    this.#loading.abort();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#load().catch(this.#report), REST);
  }

  async #load() {
    const { signal } = (this.#loading = new AbortController());
    const [area, sides] = [this.#camera.area(), [this.#camera.width, this.#camera.height]];
    /** @type {{ drawing: Drawing<number>, crowded: boolean }} */
    const { drawing, crowded } = await ask("ui/area", { area }, signal);
    const density = Math.min(devicePixelRatio, MOST_PIXELS / Math.max(...sides));
    const size = sides.map((side) => Math.max(1, Math.floor(side * density)));
    const ink = crowded && (await (await request("ui/backdrop", { area, size }, signal)).arrayBuffer());
    this.#ground = { drawing: readDrawing(drawing), backdrop: ink ? { area, image: toImage(ink, size) } : undefined };
    this.#canvas.ariaBusy = "false";
    this.#repaint();
  }

  /**
   * @param {Point} pixel
   * @param {number} reach
   */
  #thingAt(pixel, reach) {
    const { ends = [], failures = [], drawing = NOTHING } = this.#scene ?? {};
    const links = failures.flatMap((outage) => outage.links);
    // Marks are large and on top, so a click anywhere on one is meant for it.
    const marks = { vertices: [...ends, ...failures].flatMap(({ vertex }) => vertex ?? []), links };
    return thingAt([marks, drawing, this.#ground.drawing], this.#camera, pixel, reach);
  }

  /** @param {Point} [pixel] */
  #hover(pixel) {
    const [tip, thing] = [byId("tip"), pixel && byId("menu").hidden ? this.#thingAt(pixel, 9) : undefined];
    this.#canvas.classList.toggle("pointing", Boolean(thing));
    tip.hidden = true;
    if (thing !== this.#highlighted[0]) this.#repaint();
    this.#highlighted = thing ? [thing] : [];
    if (!thing || !pixel) return;
    const failed = this.#scene && causes(this.#scene, thing).length ? " · failed" : "";
    tip.textContent = ("ends" in thing ? `${linkName(thing)} · ${number(thing.weight)}` : fullName(thing)) + failed;
    showAt(tip, pixel);
  }

  #repaint() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => {
      const [canvas, camera, style] = [this.#canvas, this.#camera, getComputedStyle(this.#canvas)];
      const names = ["ground", "text", "quiet", "link", "vertex", "normal", "detour", "failed"];
      const colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
      // Setting the size also clears the canvas.
      [canvas.width, canvas.height] = [camera.width, camera.height].map((side) => Math.round(side * devicePixelRatio));
      const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
      pen.scale(devicePixelRatio, devicePixelRatio);
      new Painter(pen, camera, /** @type {Colours} */ (colours)).paint(this.#ground, this.#scene, this.#highlighted);
    });
  }
}

/**
 * @param {ArrayBuffer} ink The opacity of each pixel.
 * @param {number[]} size
 */
function toImage(ink, [width, height]) {
  const [pixels, image] = [new ImageData(width, height), new OffscreenCanvas(width, height)];
  new Uint8Array(ink).forEach((opacity, at) => (pixels.data[4 * at + 3] = opacity));
  image.getContext("2d")?.putImageData(pixels, 0, 0);
  return image;
}
