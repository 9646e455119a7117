// A scene with models, from any side or from straight above. Each look is drawn once, and stamped on its cells. The
// camera is rounded so that every cell lies on a whole pixel, and so the stamps join with no seam.

import { drawSurface, frameOf, mapPoint } from "./raster.js";
import { LINE_PITCH, layTints, middleOf, pack, pointOf } from "./scene.js";

/** @typedef {import("./raster.js").Target} Pixels @typedef {import("./raster.js").Mapping} Lens @typedef {import("./scene.js").Shot} ModelShot */

/** With more pixels than this across a cell, few cells are in sight, and stamps would cost more than they save. */
const LARGEST_STAMPED = 90;
/** What shows on an empty cell: a thin plate, a little smaller than it. @type {import("./scene.js").Figure} */
const PLATE = { surface: 0, rows: [[0.96, 0, 0], [0, 0.96, 0], [0, 0, 0.01]], shift: [0, 0, -0.01], isWhole: false };
/** The textures that have been unpacked, by their addresses. @type {Map<string, Promise<ImageData>>} */
const unpacked = new Map();
/** The stamps of the last picture, which hold while its models and its lens do. */
let kept = { models: /** @type {object | undefined} */ (undefined), view: "", stamps: /** @type {Map<string, Pixels>} */ (new Map()) };

/** @param {string} address */
async function unpack(address) {
  const image = Object.assign(new Image(), { src: address });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, image.width, image.height);
}

/** Gives the models their textures, which takes a moment. @param {import("./scene.js").Models} models */
export async function loadTextures(models) {
  for (const address of unpacked.keys()) if (!models.textures.includes(address)) unpacked.delete(address);
  for (const address of models.textures) if (!unpacked.has(address)) unpacked.set(address, unpack(address));
  models.images = await Promise.all(models.textures.map((address) => unpacked.get(address)));
}

/** From the scene to a pixel and a depth; and the pixels across a cell. @param {ModelShot} shot @param {boolean} isSlanted @param {number} rise */
function lensOf({ scene, width, height, camera }, isSlanted, rise) {
  const [yaw, pitch] = isSlanted ? [camera.yaw, camera.pitch] : [0, Math.PI / 2];
  const least = !scene.hex ? [1, 1, 1] : scene.hex.columns ? [LINE_PITCH, 0.5, 1] : [0.5, LINE_PITCH, 1];
  const far = middleOf(scene, scene.size.map((length) => length - 1));
  const diagonal = Math.hypot(far[0] + 1, far[1] + 1);
  const span = isSlanted ? [diagonal, 0.55 * diagonal + 0.85 * rise * (scene.size[2] + 1)] : [far[0] + 1.5, far[1] + 1.5];
  const scale = 0.95 * camera.zoom * Math.min(width / span[0], height / span[1]);
  const rows = [
    [Math.cos(yaw), -Math.sin(yaw), 0],
    [Math.sin(yaw) * Math.sin(pitch), Math.cos(yaw) * Math.sin(pitch), -Math.cos(pitch) * rise],
  ].map((row) => row.map((step, k) => (scale * least[k] < 4 ? step * scale : Math.round(step * scale * least[k]) / least[k])));
  // Depth runs along the one direction in which a point stays on its pixel.
  const [[a, b], [c, d, e]] = rows;
  const toward = [b * e, -a * e, a * d - b * c];
  rows.push(toward.map((part) => part / Math.hypot(...toward)));
  const middle = mapPoint({ rows, shift: [0, 0, 0] }, [far[0] / 2, far[1] / 2, scene.size[2] > 1 ? scene.size[2] / 2 : 0]);
  const shift = [width, height].map((length, k) => Math.round(length / 2 + camera.pan[k] - middle[k]));
  return { lens: { rows, shift: [...shift, 0] }, scale };
}

/** @param {Pixels} target @param {Pixels} stamp @param {number[]} place  A pixel and a depth. @param {number} owner */
function stampOn({ width, height, pixels, depths, owners }, stamp, place, owner) {
  const left = Math.round(place[0]) + stamp.left;
  const top = Math.round(place[1]) + stamp.top;
  const right = Math.min(width, left + stamp.width);
  for (let y = Math.max(0, top); y < Math.min(height, top + stamp.height); y++) for (let x = Math.max(0, left); x < right; x++) {
    const from = (y - top) * stamp.width + x - left;
    const to = y * width + x;
    if (stamp.depths[from] + place[2] <= depths[to]) continue;
    depths[to] = stamp.depths[from] + place[2];
    pixels[to] = stamp.pixels[from];
    if (owners) owners[to] = owner;
  }
}

/** @param {import("./scene.js").Models} models @param {import("./scene.js").Figure} figure @param {number} tint @param {Lens} lens */
function stampOf(models, figure, tint, lens) {
  const key = JSON.stringify([figure, tint]);
  let stamp = kept.stamps.get(key);
  if (!stamp) {
    const [[left, top], [right, bottom]] = frameOf(models.surfaces[figure.surface], figure, lens);
    const area = (right - left) * (bottom - top);
    stamp = { left, top, width: right - left, height: bottom - top, pixels: new Int32Array(area), depths: new Float32Array(area).fill(-Infinity) };
    drawSurface(stamp, models, figure.surface, figure, lens, tint, -1);
    kept.stamps.set(key, stamp);
  }
  return stamp;
}

/**
 * Draws a shot, and gives where its cells lie.
 * @param {ModelShot} shot @param {import("./scene.js").Models} models @param {boolean} isSlanted
 * @returns {import("./scene.js").Locator}
 */
export function drawModels(shot, models, isSlanted) {
  const { scene, width, height, pixels, owners } = shot;
  const { lens, scale } = lensOf(shot, isSlanted, models.rise);
  const view = JSON.stringify([lens.rows, !!models.images]);
  if (kept.models !== models || kept.view !== view) kept = { models, view, stamps: new Map() };
  const target = { left: 0, top: 0, width, height, pixels, owners, depths: new Float32Array(pixels.length).fill(-Infinity) };
  const pixelOf = (/** @type {number} */ cell) => mapPoint(lens, middleOf(scene, pointOf(scene.size, cell)));
  /** The cells of each model that has several, by the one at which it was drawn. @type {Map<number, number[]>} */
  const cellsOf = new Map();
  /** @type {Map<number | undefined, number>} */
  const firstOf = new Map();
  const area = scene.size[0] * scene.size[1];
  for (let cell = 0; cell < area * shot.layers; cell++) {
    const look = shot.lookAt(cell);
    // An empty cell can be painted on only if something is drawn for it.
    const hasPlate = shot.paper !== 0 && scene.cells[cell] >= 0 && cell < area;
    const figure = look?.figure ?? (hasPlate ? PLATE : undefined);
    if (!figure) continue;
    if (figure.isWhole && look?.large) {
      const first = firstOf.get(scene.pieces?.[cell]) ?? cell;
      firstOf.set(scene.pieces?.[cell], first);
      cellsOf.set(first, [...(cellsOf.get(first) ?? []), cell]);
      if (first !== cell) continue;
    }
    const tint = figure.surface !== 0 ? -1 : look ? pack(look.color) : shot.paper;
    const place = pixelOf(cell);
    const reach = scale * (look?.large ? 10 : 3);
    if (place[0] < -reach || place[0] > width + reach || place[1] < -reach || place[1] > height + reach) continue;
    if (scale > LARGEST_STAMPED) drawSurface(target, models, figure.surface, figure, { rows: lens.rows, shift: place }, tint, cell);
    else stampOn(target, stampOf(models, figure, tint, { rows: lens.rows, shift: [0, 0, 0] }), place, cell);
  }
  shareOut(target, new Map([...cellsOf].map(([first, cells]) => [first, cells.map((cell) => ({ cell, place: pixelOf(cell) }))])));
  layTints(shot);
  shot.normalAt = (pixel) => normalOf(target, lens, pixel);
  return (cell) => {
    const [x, y] = pixelOf(cell);
    return { x, y, size: 0.7 * scale };
  };
}

/** Which way the surface at a pixel faces in the scene, by how its depth changes. @param {Pixels} target @param {Lens} lens @param {number} pixel */
function normalOf({ width, depths }, { rows }, pixel) {
  // Of the two neighbours along an axis, the one that differs less is on the same surface.
  const [across, down] = [1, width].map((step) => {
    const changes = [depths[pixel + step] - depths[pixel], depths[pixel] - depths[pixel - step]].filter(Number.isFinite);
    return changes.sort((a, b) => Math.abs(a) - Math.abs(b))[0] ?? 0;
  });
  return [0, 1, 2].map((k) => rows[2][k] - across * rows[0][k] - down * rows[1][k]);
}

/** Gives each pixel of a large model to the nearest of its cells. @param {Pixels} target @param {Map<number, { cell: number, place: number[] }[]>} large */
function shareOut({ width, owners }, large) {
  for (let at = 0; owners && large.size > 0 && at < owners.length; at++) {
    let least = Infinity;
    for (const { cell, place } of large.get(owners[at]) ?? []) {
      const distance = Math.hypot(place[0] - (at % width), place[1] - at / width);
      if (distance < least) owners[at] = cell;
      least = Math.min(least, distance);
    }
  }
}
