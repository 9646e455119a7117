// Triangles into pixels, with a depth for each. It needs no WebGL.

import { bytesOf } from "./scene.js";

/**
 * @typedef {{ left: number, top: number, width: number, height: number, pixels: Int32Array, depths: Float32Array, owners?: Int32Array }} Target
 *   A box of pixels. Of two depths, the greater is the nearer. A pixel's alpha is how much of its light is left if it lies in a shadow.
 * @typedef {{ rows: number[][], shift: number[] }} Mapping  A matrix, and then a shift.
 */

/** The numbers of one corner, and of one triangle. */
const CORNER = 6;
const TRIANGLE = 3 * CORNER + 1;
/** As in src/draw/models.rs: where the shadow of a point one unit high falls, and the share of a level surface's light that is the sun's. */
export const SHADOW = [0.55, -0.4];
const SUNLIGHT = 0.27;
/** A translucent surface covers those pixels of each four whose entry is below its alpha. */
const SCREEN = [32, 160, 224, 96];

/** @param {Mapping} mapping @param {ArrayLike<number>} point */
export function mapPoint({ rows, shift }, point, start = 0) {
  return rows.map((row, k) => row[0] * point[start] + row[1] * point[start + 1] + row[2] * point[start + 2] + shift[k]);
}

/** @param {number[]} a @param {number[]} b */
function crossOf(a, b) {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** @param {number[]} a @param {number[]} b */
function dotOf(a, b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** @param {import("./scene.js").Surface} surface */
function bufferOf(surface) {
  surface.buffer ??= bytesOf(surface.triangles).buffer;
  return surface.buffer;
}

/** The least and the greatest pixel that a surface covers. @param {import("./scene.js").Surface} surface @param {Mapping} pose @param {Mapping} lens */
export function frameOf(surface, pose, lens) {
  const numbers = new Float32Array(bufferOf(surface));
  const low = [0, 0];
  const high = [0, 0];
  for (let start = 0; start < numbers.length; start += TRIANGLE) for (let corner = 0; corner < 3; corner++) {
    const point = mapPoint(lens, mapPoint(pose, numbers, start + corner * CORNER));
    for (let k = 0; k < 2; k++) {
      low[k] = Math.min(low[k], Math.floor(point[k]));
      high[k] = Math.max(high[k], Math.ceil(point[k]));
    }
  }
  return [low, high];
}

/** Each channel of one colour, multiplied by the other's. @param {number} a @param {number} b */
function tinted(a, b) {
  if (b === -1) return a;
  let color = 0;
  for (let bit = 0; bit < 32; bit += 8) color |= ((((a >>> bit) & 255) * ((b >>> bit) & 255)) / 255) << bit;
  return color;
}

/** With no alpha. @param {number} color @param {number} light */
export function brightened(color, light) {
  return Math.min(255, (color & 255) * light) | (Math.min(255, ((color >> 8) & 255) * light) << 8) | (Math.min(255, ((color >> 16) & 255) * light) << 16);
}

/** The mapping that takes back what `mapping` does. @param {Mapping} mapping @returns {Mapping} */
export function inverseOf({ rows: [a, b, c], shift }) {
  const columns = [crossOf(b, c), crossOf(c, a), crossOf(a, b)];
  const rows = [0, 1, 2].map((k) => columns.map((column) => column[k] / dotOf(a, columns[0])));
  return { rows, shift: rows.map((row) => -dotOf(row, shift)) };
}

/** @param {number[]} colors @param {number[]} weights */
function blended(colors, weights) {
  let color = 0;
  for (let bit = 0; bit < 32; bit += 8) color |= Math.max(0, Math.min(255, dotOf(colors.map((own) => (own >>> bit) & 255), weights))) << bit;
  return color;
}

/** The pixel at a place from 0 to 1, on a texture that repeats, is clamped, or is mirrored. @type {(place: number, length: number, wrap: number) => number} */
const texelOf = (place, length, wrap) => {
  const within = wrap === 0 ? place - Math.floor(place) : wrap === 1 ? place : 1 - Math.abs(place - 2 * Math.floor(place / 2) - 1);
  return Math.max(0, Math.min(length - 1, Math.floor(within * length)));
};

/**
 * Draws a surface. `pose` takes it into the scene, and `lens` takes that to a pixel and a depth.
 * @param {Target} target @param {import("./scene.js").Models} models @param {number} number  Which surface.
 * @param {Mapping} pose @param {Mapping} lens @param {number} tint  Its colours are multiplied by this. @param {number} owner
 */
export function drawSurface(target, models, number, pose, lens, tint, owner) {
  const surface = models.surfaces[number];
  const numbers = new Float32Array(bufferOf(surface));
  const words = new Int32Array(numbers.buffer);
  const outwards = Math.sign(dotOf(pose.rows[0], crossOf(pose.rows[1], pose.rows[2])));
  for (let start = 0; start < numbers.length; start += TRIANGLE) {
    const starts = [start, start + CORNER, start + 2 * CORNER];
    const points = starts.map((at) => mapPoint(pose, numbers, at));
    const normal = crossOf(points[1].map((at, k) => at - points[0][k]), points[2].map((at, k) => at - points[0][k]));
    const facing = outwards * dotOf(normal, lens.rows[2]);
    const paint = surface.paints[words[start + 3 * CORNER]];
    if (facing === 0 || (facing < 0 && !paint.isTwoSided)) continue;
    const upright = [normal[0] * models.rise, normal[1] * models.rise, normal[2]];
    const [east, south, up] = upright.map((part) => (part * outwards * Math.sign(facing)) / Math.hypot(...upright));
    const sky = (1 - SUNLIGHT) * (1 - 0.03 * east + 0.08 * south);
    const light = sky + SUNLIGHT * Math.max(0, up - SHADOW[0] * east - SHADOW[1] * south);
    const colors = starts.map((at) => tinted(words[at + 5], tint));
    const isPlain = colors[0] === colors[1] && colors[0] === colors[2];
    const image = paint.texture === null ? undefined : models.images?.[paint.texture];
    const texels = image && new Int32Array(image.data.buffer);
    const [us, vs] = [3, 4].map((k) => starts.map((at) => numbers[at + k]));
    fillTriangle(target, points.map((point) => mapPoint(lens, point)), owner, (u, v, threshold) => {
      const weights = [1 - u - v, u, v];
      let color = isPlain ? colors[0] : blended(colors, weights);
      if (image && texels) {
        const row = texelOf(dotOf(vs, weights), image.height, paint.wraps[1]);
        color = tinted(texels[row * image.width + texelOf(dotOf(us, weights), image.width, paint.wraps[0])], color);
      }
      return color >>> 24 < (paint.cutoff ?? threshold) ? 0 : brightened(color, light) | (((255 * sky) / light) << 24);
    });
  }
}

/**
 * `colorAt` is given the shares of the second and the third corner, and the pixel's entry in the screen. 0 is a hole.
 * @type {(target: Target, corners: number[][], owner: number, colorAt: (u: number, v: number, threshold: number) => number) => void}
 */
function fillTriangle({ left, top, width, height, pixels, depths, owners }, [a, b, c], owner, colorAt) {
  const second = b.map((at, k) => at - a[k]);
  const third = c.map((at, k) => at - a[k]);
  const area = second[0] * third[1] - second[1] * third[0];
  if (Math.abs(area) < 1e-6) return;
  const [[firstX, lastX], [firstY, lastY]] = [[left, width], [top, height]].map(([start, length], k) => [
    Math.max(start, Math.ceil(Math.min(a[k], b[k], c[k]) - 0.501)),
    Math.min(start + length - 1, Math.floor(Math.max(a[k], b[k], c[k]) - 0.499)),
  ]);
  for (let y = firstY; y <= lastY; y++) for (let x = firstX; x <= lastX; x++) {
    const u = ((x + 0.5 - a[0]) * third[1] - (y + 0.5 - a[1]) * third[0]) / area;
    const v = ((y + 0.5 - a[1]) * second[0] - (x + 0.5 - a[0]) * second[1]) / area;
    const at = (y - top) * width + x - left;
    const depth = a[2] + u * second[2] + v * third[2];
    if (u < -1e-4 || v < -1e-4 || u + v > 1.0001 || depth < depths[at]) continue;
    const color = colorAt(u, v, SCREEN[2 * (y & 1) + (x & 1)]);
    if (color === 0) continue;
    pixels[at] = color;
    depths[at] = depth;
    if (owners) owners[at] = owner;
  }
}
