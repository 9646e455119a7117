// A canvas that shows a scene, with a camera that the pointer and the keys move.

import { drawCollage } from "./collage.js";
import { drawFlat } from "./flat.js";
import { drawGraph } from "./graph.js";
import { drawModels, loadTextures } from "./models.js";
import { layTints, pointOf } from "./scene.js";
import { drawSolid } from "./solid.js";

const GLOW = 0x50ffffff;

/** Whether a scene can be seen in 3D. @param {import("./scene.js").Scene | undefined} scene */
export function hasSolidView(scene) {
  return !!scene?.models || !(scene?.hex || scene?.graph || scene?.collage);
}

/** The side from which a scene's PNG sees it. @param {import("./scene.js").Scene | undefined} scene */
function usualCamera(scene) {
  const slant = scene?.hex ? 0.68 : scene?.models ? 0.6 : 0.5;
  return { yaw: scene?.hex ? 0 : Math.PI / 4, pitch: Math.asin(slant), zoom: 1, pan: [0, 0] };
}

export class View {
  /** @type {import("./scene.js").Scene | undefined} */
  scene;
  isSolid = false;
  /** How many layers are shown, and how far the solve has come, from 0 to 1000. */
  layers = 1;
  moment = 1000;
  /** A colour to lay over each cell. @type {Int32Array | undefined} */
  tints;
  /** The colour of an empty cell, or 0 to show no grid. */
  paper = 0;
  /** The cell whose tile glows, or -1. */
  pointed = -1;
  camera = usualCamera(undefined);
  /** Draws on top of each picture. @type {(context: CanvasRenderingContext2D) => void} */
  decorate = () => {};
  /** @type {import("./scene.js").Locator} */
  locate = () => ({ x: 0, y: 0, size: 0 });
  /** @type {ImageData | undefined} */
  #image;
  #owners = new Int32Array();
  /** @type {import("./scene.js").Shot["normalAt"]} */
  #normalAt;
  /** The last picture before its tints were laid on it, and what it was drawn from. */
  #untinted = { scene: /** @type {object | undefined} */ (undefined), key: "", pixels: new Int32Array() };
  #isPending = false;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    new ResizeObserver(() => this.redraw()).observe(canvas);
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY / 500), [event.offsetX - canvas.width / 2, event.offsetY - canvas.height / 2]);
    }, { passive: false });
  }

  /** The camera and the layers stay, unless the scene is of another shape. @param {import("./scene.js").Scene} scene */
  show(scene) {
    if (scene.models && !scene.models.images) loadTextures(scene.models).then(() => this.redraw());
    if (this.scene?.isSolid !== scene.isSolid || !hasSolidView(scene)) this.isSolid = scene.isSolid;
    if (this.scene?.size[2] !== scene.size[2]) this.layers = scene.size[2];
    if (usualCamera(this.scene).pitch !== usualCamera(scene).pitch) this.camera = usualCamera(scene);
    this.scene = scene;
    this.redraw();
  }

  reset() {
    this.camera = usualCamera(this.scene);
    this.redraw();
  }

  /** Orbits a solid view, unless it is told to pan. @param {number} across @param {number} down */
  drag(across, down, pans = false) {
    const { camera } = this;
    if (pans || !this.isSolid) {
      camera.pan = [camera.pan[0] + across, camera.pan[1] + down];
    } else {
      camera.yaw -= across / 150;
      camera.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, camera.pitch + down / 150));
    }
    this.redraw();
  }

  /** @param {number} factor @param {number[]} about  The pixel that stays put, from the middle of the canvas. */
  zoomBy(factor, about = [0, 0]) {
    const zoom = Math.max(0.2, Math.min(60, this.camera.zoom * factor));
    this.camera.pan = this.camera.pan.map((at, k) => about[k] + ((at - about[k]) * zoom) / this.camera.zoom);
    this.camera.zoom = zoom;
    this.redraw();
  }

  /** Arrows drag, and plus and minus zoom. Says whether the key was one of those. @param {KeyboardEvent} event */
  press({ key, shiftKey }) {
    const [across, down] = [Number(key === "ArrowRight") - Number(key === "ArrowLeft"), Number(key === "ArrowDown") - Number(key === "ArrowUp")];
    if (across || down) this.drag(20 * across, 20 * down, shiftKey);
    else if (["+", "=", "-"].includes(key)) this.zoomBy(key === "-" ? 1 / 1.2 : 1.2);
    else return false;
    return true;
  }

  /** The cell at a pixel, or -1. @param {number} x @param {number} y */
  cellAt(x, y) {
    const width = this.#image?.width ?? 0;
    return x >= 0 && x < width ? (this.#owners[Math.floor(y) * width + Math.floor(x)] ?? -1) : -1;
  }

  /** Which way the surface at a pixel faces, in a 3D view. @param {number} x @param {number} y */
  normalAt(x, y) {
    return this.#normalAt?.(Math.floor(y) * (this.#image?.width ?? 0) + Math.floor(x)) ?? [0, 0, 1];
  }

  /** A cell's tile and place. @param {number} cell */
  describe(cell) {
    if (!this.scene || cell < 0 || cell >= this.scene.cells.length) return "";
    const { size, graph, looks, cells } = this.scene;
    const place = graph?.nodes[cell] ?? `[${pointOf(size, cell).slice(0, size[2] > 1 ? 3 : 2).join(", ")}]`;
    return `${looks[cells[cell]]?.name ?? "blocked"}  ${place}`;
  }

  redraw() {
    if (!this.#isPending) requestAnimationFrame(() => this.#isPending && this.draw());
    this.#isPending = true;
  }

  draw() {
    this.#isPending = false;
    const { canvas, context, scene, tints, pointed } = this;
    const [width, height] = [Math.max(1, canvas.clientWidth), Math.max(1, canvas.clientHeight)];
    if (this.#image?.width !== width || this.#image.height !== height) {
      Object.assign(canvas, { width, height });
      this.#image = context.createImageData(width, height);
      this.#owners = new Int32Array(width * height);
    }
    if (!scene) return;
    const { cells, looks, pieces, moments } = scene;
    /** @type {import("./scene.js").Shot} */
    const shot = {
      scene, width, height, camera: this.camera, layers: this.layers, paper: this.paper,
      pixels: new Int32Array(this.#image.data.buffer), owners: this.#owners,
      lookAt: (cell) => (cells[cell] < 0 || looks[cells[cell]].empty || (moments?.[cell] ?? 0) > this.moment ? undefined : looks[cells[cell]]),
      tintAt: (cell) => (tints && tints[cell]) || (pointed >= 0 && (cell === pointed || (pieces && pieces[cell] === pieces[pointed])) ? GLOW : 0),
    };
    if (scene.graph) {
      shot.owners.fill(-1);
      context.clearRect(0, 0, width, height);
      this.locate = drawGraph(shot, context);
    } else {
      this.#drawGrid(shot);
      context.putImageData(this.#image, 0, 0);
    }
    this.decorate(context);
  }

  /** While only the tints change, as under a brush, the tiles are not drawn again. @param {import("./scene.js").Shot} shot */
  #drawGrid(shot) {
    const { scene, pixels, owners } = shot;
    // A tint can make an empty cube show, so cubes are always drawn anew.
    const areCubes = this.isSolid && !scene.models;
    const key = JSON.stringify([shot.width, shot.height, shot.camera, shot.layers, shot.paper, this.moment, this.isSolid, !!scene.models?.images]);
    if (!areCubes && this.#untinted.scene === scene && this.#untinted.key === key) {
      pixels.set(this.#untinted.pixels);
    } else {
      pixels.fill(0);
      owners.fill(-1);
      if (scene.models) this.locate = drawModels(shot, scene.models, this.isSolid);
      else if (scene.collage) this.locate = drawCollage(shot, scene.collage);
      else this.locate = areCubes ? drawSolid(shot) : drawFlat(shot);
      this.#normalAt = shot.normalAt;
      const spare = this.#untinted.pixels;
      this.#untinted = { scene, key, pixels: spare.length === pixels.length ? spare : new Int32Array(pixels.length) };
      this.#untinted.pixels.set(pixels);
    }
    if (!areCubes && (this.pointed >= 0 || this.tints?.some(Boolean))) layTints(shot);
  }
}
