// Cubes, from any side. The view is orthographic and they lie on a grid, so drawing them in the order of the axes, from
// the far end of each, needs no depth buffer. It needs no WebGL either.

import { over, pack, pixelsOf, pointOf, shade } from "./scene.js";

/** @typedef {import("./scene.js").Shot} SolidShot */

/** On the faces that look along x, y and z. */
const LIGHT = [0.68, 0.84, 1];
/** Art is shown more coarsely where it would come to more voxels than this. */
const MOST_VOXELS = 400_000;
/** A tint this opaque shows even on an empty cell. */
const SOLID_TINT = 200;

/** The colour and the cell of each voxel of the layers that are shown. @param {SolidShot} shot */
function voxelsOf(shot) {
  const { size, cells } = shot.scene;
  let across = shot.scene.resolution;
  while (across.some((length) => length > 1) && cells.length * across[0] * across[1] * across[2] > MOST_VOXELS) {
    across = across.map((length) => Math.ceil(length / 2));
  }
  const extent = [size[0] * across[0], size[1] * across[1], shot.layers * across[2]];
  const colors = new Int32Array(extent[0] * extent[1] * extent[2]);
  const owners = new Int32Array(colors.length);
  for (let cell = 0; cell < size[0] * size[1] * shot.layers; cell++) {
    const [look, tint] = [shot.lookAt(cell), shot.tintAt(cell)];
    if (!look && tint >>> 24 < SOLID_TINT) continue;
    const [point, art] = [pointOf(size, cell), across[0] > 1 ? look?.art : null];
    for (let z = 0; z < across[2]; z++) for (let y = 0; y < across[1]; y++) for (let x = 0; x < across[0]; x++) {
      let color = look ? pack(look.color) : tint | (255 << 24);
      if (art) {
        const [u, v, w] = [x, y, z].map((at, k) => Math.floor((at * art.size[k]) / across[k]));
        color = pixelsOf(art)[u + art.size[0] * (v + art.size[1] * w)];
      }
      // What is nearly clear would hide the rest, so it is left out.
      if (color >>> 24 < 64) continue;
      const voxel = point[0] * across[0] + x + extent[0] * (point[1] * across[1] + y + extent[1] * (point[2] * across[2] + z));
      colors[voxel] = over(color | (255 << 24), tint);
      owners[voxel] = cell;
    }
  }
  return { across, extent, colors, owners };
}

/**
 * Draws a shot, and gives where its cells lie.
 * @param {SolidShot} shot
 * @returns {import("./scene.js").Locator}
 */
export function drawSolid(shot) {
  const { scene: { size, pieces }, width, height, camera: { yaw, pitch, zoom, pan } } = shot;
  const { across, extent, colors, owners } = voxelsOf(shot);
  const diagonal = Math.hypot(size[0], size[1]);
  const cellScale = 0.94 * zoom * Math.min(width / diagonal, height / (0.6 * diagonal + 0.85 * size[2]));
  const [cos, sin, up, level] = [Math.cos(yaw), Math.sin(yaw), Math.sin(pitch), Math.cos(pitch)];
  // Where a step along each axis goes on the screen, and which way along each axis the viewer is.
  const axes = [[cos, sin * up], [-sin, cos * up], [0, -level]].map((step, k) => step.map((at) => (at * cellScale) / across[k]));
  const toward = [sin * level, cos * level, up].map((at) => (at < 0 ? -1 : 1));
  const project = (/** @type {number[]} */ point) => [0, 1].map((n) => axes.reduce((sum, step, k) => sum + step[n] * point[k], 0));
  const middle = project(size.map((length, k) => (length * across[k]) / 2));
  const origin = [width, height].map((length, n) => length / 2 + pan[n] - middle[n]);
  const [stride, line] = [[1, extent[0], extent[0] * extent[1]], cellScale > 5 ? across[0] / cellScale : 0];

  /** For each pixel, the axis along which its face looks. */
  const faces = new Uint8Array(width * height).fill(2);
  shot.normalAt = (pixel) => toward.map((sign, k) => (k === faces[pixel] ? sign : 0));
  // An empty cell on the ground can be built on only if something is drawn for it.
  for (let cell = 0; shot.paper !== 0 && up > 0 && cell < size[0] * size[1]; cell++) {
    if (shot.lookAt(cell) || shot.scene.cells[cell] < 0) continue;
    const corner = project(pointOf(size, cell).map((at, k) => at * across[k])).map((at, n) => at + origin[n]);
    const sides = [0, 1].map((k) => axes[k].map((at) => at * across[k]));
    fillFace(shot, faces, { corner, sides, axis: 2, color: over(shot.paper, shot.tintAt(cell)), edges: 15, line: 1 / cellScale, cell });
  }

  const point = [0, 0, 0];
  /** The voxel that lies `step` along `axis` from this one, or -1. @type {(voxel: number, axis: number, step: number) => number} */
  const beside = (voxel, axis, step) => {
    const at = point[axis] + step;
    return at >= 0 && at < extent[axis] && colors[voxel + step * stride[axis]] ? voxel + step * stride[axis] : -1;
  };
  const nth = (/** @type {number} */ axis, /** @type {number} */ count) => (toward[axis] > 0 ? count : extent[axis] - 1 - count);
  for (let k = 0; k < extent[2]; k++) for (let j = 0; j < extent[1]; j++) for (let i = 0; i < extent[0]; i++) {
    point[0] = nth(0, i);
    point[1] = nth(1, j);
    point[2] = nth(2, k);
    const voxel = point[0] + point[1] * stride[1] + point[2] * stride[2];
    for (let axis = 0; axis < 3 && colors[voxel]; axis++) {
      if (beside(voxel, axis, toward[axis]) >= 0) continue;
      const [u, v, cell] = [(axis + 1) % 3, (axis + 2) % 3, owners[voxel]];
      let edges = 0;
      for (let side = 0; side < 4 && shot.lookAt(cell)?.large; side++) {
        const other = beside(voxel, side < 2 ? u : v, side % 2 ? 1 : -1);
        if (other < 0 || pieces?.[owners[other]] !== pieces?.[cell]) edges |= 1 << side;
      }
      const corner = project(point).map((at, n) => at + origin[n] + (toward[axis] > 0 ? axes[axis][n] : 0));
      const color = shade(colors[voxel], axis === 2 && up < 0 ? 0.55 : LIGHT[axis]);
      fillFace(shot, faces, { corner, sides: [axes[u], axes[v]], axis, color, edges, line, cell });
    }
  }
  return (cell) => {
    const [x, y] = project(pointOf(size, cell).map((at, k) => (at + (k < 2 ? 0.5 : 1)) * across[k]));
    return { x: origin[0] + x, y: origin[1] + y, size: 0.7 * cellScale };
  };
}

/**
 * Fills the parallelogram with a `corner` and two `sides`. `edges` has a bit for each side to outline, `line` wide.
 * @param {SolidShot} shot @param {Uint8Array} faces
 * @param {{ corner: number[], sides: number[][], axis: number, color: number, edges: number, line: number, cell: number }} face
 */
function fillFace({ width, height, pixels, owners }, faces, { corner, sides: [u, v], axis, color, edges, line, cell }) {
  const [area, ink] = [u[0] * v[1] - u[1] * v[0], shade(color, 0.6)];
  if (Math.abs(area) < 1e-6) return;
  const [[left, right], [top, bottom]] = [width, height].map((end, k) => [
    Math.max(0, Math.ceil(corner[k] + Math.min(0, u[k]) + Math.min(0, v[k]) - 0.501)),
    Math.min(end - 1, Math.floor(corner[k] + Math.max(0, u[k]) + Math.max(0, v[k]) - 0.499)),
  ]);
  for (let y = top; y <= bottom; y++) {
    const dx = left + 0.5 - corner[0];
    const dy = y + 0.5 - corner[1];
    let a = (dx * v[1] - dy * v[0]) / area;
    let b = (dy * u[0] - dx * u[1]) / area;
    for (let at = y * width + left; at <= y * width + right; at++, a += v[1] / area, b -= u[1] / area) {
      if (a < -1e-4 || a > 1.0001 || b < -1e-4 || b > 1.0001) continue;
      const isInked = (edges & 1 && a < line) || (edges & 2 && a > 1 - line) || (edges & 4 && b < line) || (edges & 8 && b > 1 - line);
      pixels[at] = isInked ? ink : color;
      owners[at] = cell;
      faces[at] = axis;
    }
  }
}
