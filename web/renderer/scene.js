// A scene as nutwfc sends it, and what every way of drawing one needs. Colours are packed as an ImageData holds them.

/**
 * @typedef {{ size: number[], rgba: string, pixels?: Int32Array }} Art  `rgba` is in base 64.
 * @typedef {{ name: string, symbol: string, color: number[], art: Art | null, empty: boolean, large: boolean, figure?: Figure | null }} Look
 * @typedef {object} Figure  A look as triangles.
 * @property {number} surface  Its place among the models' surfaces. The first is a white block, to be given the look's colour.
 * @property {number[][]} rows  With `shift`, they take it to a space in which a cell is one unit, about the middle of its bottom.
 * @property {number[]} shift
 * @property {boolean} isWhole  Whether it is of the whole tile, and so is drawn at one of its cells only.
 * @typedef {{ texture: number | null, wraps: number[], cutoff: number | null, isTwoSided: boolean }} Paint  With no cutoff, it blends.
 * @typedef {object} Surface
 * @property {string} triangles  In base 64. Each corner has x, y, z, u, v and a colour, and then comes the number of a paint.
 * @property {Paint[]} paints
 * @property {ArrayBuffer} [buffer]
 * @typedef {object} Models
 * @property {Surface[]} surfaces
 * @property {string[]} textures  The address of each.
 * @property {number} rise  The height of a layer, beside the width of a cell.
 * @property {(ImageData | undefined)[]} [images]  The textures that have been unpacked so far.
 * @typedef {object} Scene
 * @property {number[]} size  In cells. A graph's is its number of nodes by 1 by 1.
 * @property {number[]} resolution  The pixels or voxels of art across one cell.
 * @property {boolean} isSolid
 * @property {{ columns: boolean, even: boolean } | null} hex  Which lines of hexagons are shifted.
 * @property {{ nodes: string[], edges: number[][], columns: number | null } | null} graph
 * @property {Look[]} looks
 * @property {import("./collage.js").Collage | null} [collage]  If it has one, its looks have no art of their own.
 * @property {Models | null} [models]  Null if it has none. The studio leaves them out where the page has them already.
 * @property {number[]} cells  The look of each cell in reading order, or -1 where there is none.
 * @property {number[] | null} pieces  Equal for the cells of one placed tile. Null if no tile is large.
 * @property {number[]} [moments]  When each cell was decided, from 0 to 1000.
 *
 * @typedef {object} Shot  One picture that is being drawn.
 * @property {Scene} scene
 * @property {number} width
 * @property {number} height
 * @property {Int32Array} pixels
 * @property {Int32Array} owners  The cell at each pixel, or -1.
 * @property {{ yaw: number, pitch: number, zoom: number, pan: number[] }} camera
 * @property {number} layers  How many are shown, from the bottom.
 * @property {(cell: number) => Look | undefined} lookAt  Undefined where nothing is drawn.
 * @property {(cell: number) => number} tintAt  A colour to lay over the cell, or 0. Only cubes and graphs lay it as they are drawn.
 * @property {number} paper  The colour of an empty cell, or 0 to show no grid.
 * @property {(pixel: number) => number[]} [normalAt]  Which way the surface at a pixel faces. A drawing in 3D sets it.
 *
 * @typedef {(cell: number) => { x: number, y: number, size: number }} Locator  Where a cell's middle was drawn.
 */

/** How far apart two lines of hexagons are, beside two cells of one line. */
export const LINE_PITCH = Math.sqrt(0.75);

/** @param {number[]} color */
export function pack([red, green, blue, alpha = 255]) {
  return (alpha << 24) | (blue << 16) | (green << 8) | red;
}

/** `above`, laid over `below` by its own opacity. @param {number} below @param {number} above */
export function over(below, above) {
  const alpha = above >>> 24;
  if (alpha === 0) return below;
  if (alpha === 255 || below === 0) return above;
  const weight = alpha + (alpha >> 7);
  const redBlue = (((below & 0xff00ff) * (256 - weight) + (above & 0xff00ff) * weight) >>> 8) & 0xff00ff;
  const green = (((below & 0xff00) * (256 - weight) + (above & 0xff00) * weight) >>> 8) & 0xff00;
  return (Math.max(alpha, below >>> 24) << 24) | redBlue | green;
}

/** @param {number} color @param {number} light  From 0, black, to 1. */
export function shade(color, light) {
  return over(color, Math.round(255 * (1 - light)) << 24);
}

/** Lays each cell's tint over its pixels. @param {Shot} shot */
export function layTints({ pixels, owners, tintAt }) {
  for (let at = 0; at < pixels.length;) {
    const owner = owners[at];
    const tint = owner < 0 ? 0 : tintAt(owner);
    for (; at < pixels.length && owners[at] === owner; at++) if (tint !== 0) pixels[at] = over(pixels[at], tint);
  }
}

/** @param {string} base64 */
export function bytesOf(base64) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

/** Where the middle of the bottom of a cell is, in cells. @param {Scene} scene @param {number[]} point */
export function middleOf({ hex }, [x, y, z]) {
  if (!hex) return [x, y, z];
  const shift = ((hex.columns ? x : y) & 1) !== Number(hex.even) ? 0.5 : 0;
  return hex.columns ? [x * LINE_PITCH, y + shift, z] : [x + shift, y * LINE_PITCH, z];
}

/** @param {Art} art */
export function pixelsOf(art) {
  art.pixels ??= new Int32Array(bytesOf(art.rgba).buffer);
  return art.pixels;
}

/** @param {number[]} size @param {number} cell */
export function pointOf([width, height], cell) {
  return [cell % width, Math.floor(cell / width) % height, Math.floor(cell / width / height)];
}

/** @param {number[]} size @param {number[]} point */
export function cellOf([width, height], [x, y, z = 0]) {
  return x + width * (y + height * z);
}
