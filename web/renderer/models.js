// A scene with models, from any side or from straight above. Each look is drawn once, and stamped on its cells. The
// camera is rounded so that every cell lies on a whole pixel, and so the stamps join with no seam. Shadows come from
// the same, as the sun sees it. The light and the first view are those of the PNG.

import { SHADOW, brightened, drawSurface, frameOf, inverseOf, mapPoint } from "./raster.js";
import { LINE_PITCH, middleOf, pack, pointOf } from "./scene.js";

/** @typedef {{ figure: import("./scene.js").Figure, tint: number, name: string, number: number }} Tinted  Those with one name look alike. Its number is within one scene. */
/** @typedef {import("./raster.js").Target} Pixels @typedef {import("./raster.js").Mapping} Lens @typedef {import("./scene.js").Shot} ModelShot */

/** With more pixels than this across a cell, few cells are in sight, and stamps would cost more than they save. */
const LARGEST_STAMPED = 90;
/** What shows on an empty cell: a thin plate, a little smaller than it. @type {import("./scene.js").Figure} */
const PLATE = { surface: 0, rows: [[0.96, 0, 0], [0, 0.96, 0], [0, 0, 0.01]], shift: [0, 0, -0.01], isWhole: false };
/** The textures that have been unpacked, by their addresses. @type {Map<string, Promise<ImageData>>} */
const unpacked = new Map();
/** With fewer pixels than this across a cell, no shadow would be seen. */
const LEAST_SHADOWED = 6;
/** About the most pixels along a side of what the sun sees. */
const LONGEST_SUN_VIEW = 1000;
/** The stamps of the last few lenses, for each scene's models. @type {WeakMap<object, Map<string, Map<string, Pixels>>>} */
const keptStamps = new WeakMap();
const MOST_KEPT_LENSES = 6;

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
  const span = isSlanted ? [diagonal, 0.6 * diagonal + 0.85 * rise * (scene.size[2] + 1)] : [far[0] + 1.5, far[1] + 1.5];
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
  const nearer = place[2];
  const { pixels: ownPixels, depths: ownDepths } = stamp;
  const first = Math.max(0, left);
  const columns = Math.min(width, left + stamp.width) - first;
  for (let y = Math.max(0, top), bottom = Math.min(height, top + stamp.height); y < bottom; y++) {
    for (let from = (y - top) * stamp.width + first - left, to = y * width + first, end = to + columns; to < end; from++, to++) {
      if (ownDepths[from] + nearer <= depths[to]) continue;
      depths[to] = ownDepths[from] + nearer;
      // The sun needs only the depths.
      if (!owners) continue;
      pixels[to] = ownPixels[from];
      owners[to] = owner;
    }
  }
}

/** Gives a function that stamps a figure as a lens with these `rows` sees it, at a pixel and a depth.
 * @param {Pixels} target @param {import("./scene.js").Models} models @param {number[][]} rows
 * @returns {(figure: Tinted, place: number[], owner: number) => void} */
function stamperOn(target, models, rows) {
  const lenses = keptStamps.get(models) ?? new Map();
  const key = JSON.stringify([rows, !!models.images]);
  /** @type {Map<string, Pixels>} */
  const stamps = lenses.get(key) ?? new Map();
  lenses.delete(key);
  if (lenses.size === MOST_KEPT_LENSES) lenses.delete([...lenses.keys()][0]);
  keptStamps.set(models, lenses.set(key, stamps));
  const lens = { rows, shift: [0, 0, 0] };
  /** Quicker to look up than the names. @type {Pixels[]} */
  const byNumber = [];
  return ({ figure, tint, name, number }, place, owner) => {
    let stamp = (byNumber[number] ??= /** @type {Pixels} */ (stamps.get(name)));
    if (!stamp) {
      const [[left, top], [right, bottom]] = frameOf(models.surfaces[figure.surface], figure, lens);
      stamp = blankPixels(left, top, right - left, bottom - top);
      drawSurface(stamp, models, figure.surface, figure, lens, tint, -1);
      stamps.set(name, stamp);
    }
    stampOn(target, stamp, place, owner);
  };
}

/** @type {(left: number, top: number, width: number, height: number) => Pixels} */
function blankPixels(left, top, width, height) {
  return { left, top, width, height, pixels: new Int32Array(width * height), depths: new Float32Array(width * height).fill(-Infinity) };
}

/** Calls `visit` with each figure that is drawn, its cell, and where that is in the scene and under the lens. The list of the latter is used again.
 * Gives the cells of each model that has several, by the one at which it is drawn.
 * @param {ModelShot} shot @param {Lens} lens @param {(figure: Tinted, cell: number, middle: number[], place: number[]) => void} visit */
function forFigures({ scene, layers, paper, lookAt }, { rows, shift }, visit) {
  /** @type {(figure: import("./scene.js").Figure, color: number, number: number) => Tinted} */
  const tinted = (figure, color, number) => ({ figure, number, tint: figure.surface === 0 ? color : -1, name: JSON.stringify([figure, figure.surface === 0 && color]) });
  const figures = scene.looks.map(({ figure, color }, number) => figure && tinted(figure, pack(color), number));
  const plate = tinted(PLATE, paper, figures.length);
  /** @type {Map<number | undefined, number[]>} */
  const cellsOf = new Map();
  const place = [0, 0, 0];
  for (let z = 0, cell = 0; z < layers; z++) for (let y = 0; y < scene.size[1]; y++) for (let x = 0; x < scene.size[0]; x++, cell++) {
    const look = lookAt(cell);
    // An empty cell can be painted on only if something is drawn for it.
    const figure = look ? figures[scene.cells[cell]] : paper !== 0 && z === 0 && scene.cells[cell] >= 0 && plate;
    if (!figure) continue;
    if (figure.figure.isWhole && look?.large) {
      const earlier = cellsOf.get(scene.pieces?.[cell]);
      if (earlier?.push(cell)) continue;
      cellsOf.set(scene.pieces?.[cell], [cell]);
    }
    const middle = middleOf(scene, [x, y, z]);
    for (let k = 0; k < 3; k++) place[k] = rows[k][0] * middle[0] + rows[k][1] * middle[1] + rows[k][2] * middle[2] + shift[k];
    visit(figure, cell, middle, place);
  }
  return [...cellsOf.values()];
}

/** What the sun sees of the cells between two corners, and its lens. `scale` is the pixels across a cell on the canvas.
 * @param {ModelShot} shot @param {import("./scene.js").Models} models @param {number[][]} corners @param {number} scale */
function sunOver(shot, models, [low, high], scale) {
  const reach = 2 + models.rise * (shot.layers + 1);
  const span = [0, 1].map((k) => high[k] - low[k] + 2 * reach);
  // In steps, so that its stamps outlast a small zoom.
  const unit = 2 * Math.ceil(1.3 ** Math.floor(Math.log(Math.min(1.5 * scale, LONGEST_SUN_VIEW / Math.max(...span)) / 2) / Math.log(1.3)));
  const toward = [-SHADOW[0] * models.rise, -SHADOW[1] * models.rise, 1];
  const rows = [[unit, 0, -unit * toward[0]], [0, unit, -unit * toward[1]], toward.map((part) => part / Math.hypot(...toward))];
  const lens = { rows, shift: [Math.round(unit * (reach - low[0])), Math.round(unit * (reach - low[1])), 0] };
  const seen = blankPixels(0, 0, Math.ceil(unit * span[0]), Math.ceil(unit * span[1]));
  const stamp = stamperOn(seen, models, rows);
  forFigures(shot, lens, (figure, cell, _, place) => stamp(figure, place, cell));
  return { seen, lens, unit };
}

/** Darkens the pixels that the sun does not see. @param {Pixels} target @param {Lens} lens @param {ReturnType<typeof sunOver>} sun */
function castShadows({ width, height, pixels, depths }, lens, { seen, lens: sunLens, unit }) {
  const toScene = inverseOf(lens);
  const toSun = (/** @type {number[]} */ point) => mapPoint(sunLens, mapPoint(toScene, point));
  const origin = toSun([0.5, 0.5, 0]);
  const [across, down, deeper] = [[1.5, 0.5, 0], [0.5, 1.5, 0], [0.5, 0.5, 1]].map((point) => toSun(point).map((at, k) => at - origin[k]));
  // Without this, a surface would shade itself.
  const leeway = 2.5 / unit;
  for (let y = 0, at = 0; y < height; y++) for (let x = 0; x < width; x++, at++) {
    if (pixels[at] === 0) continue;
    const column = Math.floor(origin[0] + x * across[0] + y * down[0] + depths[at] * deeper[0]);
    const row = Math.floor(origin[1] + x * across[1] + y * down[1] + depths[at] * deeper[1]);
    const depth = origin[2] + x * across[2] + y * down[2] + depths[at] * deeper[2];
    const isInside = column >= 0 && column < seen.width && row >= 0 && row < seen.height;
    if (isInside && seen.depths[row * seen.width + column] > depth + leeway) pixels[at] = brightened(pixels[at], (pixels[at] >>> 24) / 255) | (255 << 24);
  }
}

/**
 * Draws a shot, and gives where its cells lie.
 * @param {ModelShot} shot @param {import("./scene.js").Models} models @param {boolean} isSlanted
 * @returns {import("./scene.js").Locator}
 */
export function drawModels(shot, models, isSlanted) {
  const { scene, width, height, pixels, owners } = shot;
  const { lens, scale } = lensOf(shot, isSlanted, models.rise);
  const target = { left: 0, top: 0, width, height, pixels, owners, depths: new Float32Array(pixels.length).fill(-Infinity) };
  const stamp = stamperOn(target, models, lens.rows);
  /** The corners of the cells that are in sight. */
  const [low, high] = [[Infinity, Infinity], [-Infinity, -Infinity]];
  const large = forFigures(shot, lens, (tinted, cell, middle, place) => {
    const reach = scale * (scene.pieces ? 10 : 3);
    if (place[0] < -reach || place[0] > width + reach || place[1] < -reach || place[1] > height + reach) return;
    for (let k = 0; k < 2; k++) {
      low[k] = Math.min(low[k], middle[k]);
      high[k] = Math.max(high[k], middle[k]);
    }
    if (scale > LARGEST_STAMPED) drawSurface(target, models, tinted.figure.surface, tinted.figure, { rows: lens.rows, shift: place }, tinted.tint, cell);
    else stamp(tinted, place, cell);
  });
  if (scale >= LEAST_SHADOWED && low[0] <= high[0]) castShadows(target, lens, sunOver(shot, models, [low, high], scale));
  for (let at = 0; at < pixels.length; at++) if (pixels[at] !== 0) pixels[at] |= 255 << 24;

  const pixelOf = (/** @type {number} */ cell, up = 0) => {
    const [x, y, z] = middleOf(scene, pointOf(scene.size, cell));
    return mapPoint(lens, [x, y, z + up]);
  };
  shareOut(target, new Map(large.map((cells) => [cells[0], cells.map((cell) => ({ cell, place: pixelOf(cell) }))])));
  shot.normalAt = (pixel) => normalOf(target, lens, pixel);
  return (cell) => {
    // A plain block is seen by its top, and a model may be as flat as the ground.
    const [x, y] = pixelOf(cell, shot.lookAt(cell)?.figure?.surface === 0 ? 1 : 0);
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
  /** @type {{ cell: number, place: number[] }[] | undefined} */
  let cells;
  for (let at = 0, owner = -1; owners && large.size > 0 && at < owners.length; at++) {
    if (owners[at] !== owner) cells = large.get(owners[at]);
    owner = owners[at];
    for (let index = 0, least = Infinity; cells && index < cells.length; index++) {
      const { cell, place } = cells[index];
      const distance = (place[0] - (at % width)) ** 2 + (place[1] - at / width) ** 2;
      if (distance < least) owners[at] = cell;
      least = Math.min(least, distance);
    }
  }
}
