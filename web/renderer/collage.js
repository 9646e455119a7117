// A picture that is made of small ones, as a Tiled map is. At its own size, it has the pixels of the PNG.

import { over, pixelsOf } from "./scene.js";

/**
 * @typedef {object} CollageGrid  Where the cells lie, in the picture's pixels.
 * @property {number[]} cell  The box round one. Its foot is that box's bottom left corner.
 * @property {number} tips  The axis along which a cell's tips point.
 * @property {number} side  The length of the straight sides between those: 0 for a diamond, and all of it for a square.
 * @property {number[]} origin
 * @property {number[][]} feet  Those of the first two cells of the first two rows, from the origin.
 * @property {number[][]} steps  How far two columns go, and two rows.
 * @property {boolean[]} backwards  Whether it is drawn from the right, and whether from the bottom.
 * @typedef {number[]} Placing  A sprite's number, and its left and top.
 * @typedef {{ opacity: number, pictures?: Placing[], ofLooks?: (Placing | null)[] }} Ply  A look's sprite is placed from its cell's foot.
 * @typedef {{ size: number[], grid: CollageGrid, sprites: import("./scene.js").Art[], plies: Ply[] }} Collage
 * @typedef {{ corner: number[], scale: number }} CollageFrame  Where the picture lies on the canvas.
 * @typedef {import("./scene.js").Shot} CollageShot
 */

/** Each cell's foot, and the cells in the order in which they are drawn. They hold while the grid does. */
let standing = { key: "", lefts: new Int32Array(), bottoms: new Int32Array(), order: new Int32Array() };
/** The cell at each pixel of the canvas. That holds while the camera does too. */
let owning = { key: "", owners: new Int32Array() };
/** Each sprite at a half of its size, a quarter, and so on. @type {WeakMap<object, Int32Array[]>} */
const shrunken = new WeakMap();

/** @param {number[]} size @param {CollageGrid} grid */
function standingOn([columns, rows], grid) {
  const key = JSON.stringify([columns, rows, grid]);
  if (key === standing.key) return standing;
  const [lefts, bottoms] = [0, 1].map((k) => Int32Array.from({ length: columns * rows }, (_, cell) => {
    const x = cell % columns;
    const y = (cell - x) / columns;
    return grid.feet[(x & 1) + 2 * (y & 1)][k] + (x >> 1) * grid.steps[0][k] + (y >> 1) * grid.steps[1][k];
  }));
  const [across, down] = grid.backwards.map((isBackwards) => (isBackwards ? -1 : 1));
  const order = lefts.map((_, cell) => cell).sort((a, b) => down * (bottoms[a] - bottoms[b]) || across * (lefts[a] - lefts[b]));
  standing = { key, lefts, bottoms, order };
  return standing;
}

/** Half the width of a cell, so far above or below its middle. @param {CollageGrid} grid @param {number} rise */
function halfWidthAt({ cell: [width, height], tips, side }, rise) {
  if (tips === 0) return width / 2 - (rise * (width - side)) / height;
  return rise <= side / 2 ? width / 2 : (width * (height / 2 - rise)) / (height - side);
}

/** @param {CollageShot} shot @param {CollageGrid} grid @param {CollageFrame} frame */
function ownersIn({ scene, width, height }, grid, frame) {
  const { key: gridKey, lefts, bottoms } = standingOn(scene.size, grid);
  const key = JSON.stringify([gridKey, width, height, frame]);
  if (key === owning.key) return owning.owners;
  const { corner, scale } = frame;
  const owners = new Int32Array(width * height).fill(-1);
  const reach = (grid.cell[1] / 2) * scale;
  for (let cell = 0; cell < lefts.length; cell++) {
    const x = corner[0] + (grid.origin[0] + lefts[cell] + grid.cell[0] / 2) * scale - 0.5;
    const y = corner[1] + (grid.origin[1] + bottoms[cell]) * scale - reach - 0.5;
    for (let row = Math.max(0, Math.ceil(y - reach)); row < Math.min(height, y + reach); row++) {
      const half = halfWidthAt(grid, Math.abs(row - y) / scale) * scale;
      const end = Math.min(width, x + half + 1e-6);
      for (let column = Math.max(0, Math.ceil(x - half)); column < end; column++) owners[row * width + column] = cell;
    }
  }
  owning = { key, owners };
  return owners;
}

/** Each pixel is the mean of four. @param {Int32Array} pixels @param {number} width @param {number} height */
function halved(pixels, width, height) {
  const across = Math.ceil(width / 2);
  const from = new Uint8Array(pixels.buffer);
  const to = new Uint8Array(4 * across * Math.ceil(height / 2));
  for (let y = 0; y < height; y += 2) for (let x = 0; x < width; x += 2) {
    const first = 4 * (y * width + x);
    const east = x + 1 < width ? 4 : 0;
    const south = y + 1 < height ? 4 * width : 0;
    const sums = [0, 0, 0, 0];
    const target = 2 * (y * across + x);
    for (let corner = 0; corner < 4; corner++) {
      const at = first + (corner & 1) * east + (corner >> 1) * south;
      for (let k = 0; k < 3; k++) sums[k] += from[at + k] * from[at + 3];
      sums[3] += from[at + 3];
      // Edges that met would show the paper between them, if each were half clear.
      to[target + 3] = Math.max(to[target + 3], from[at + 3]);
    }
    for (let k = 0; k < 3 && sums[3] > 0; k++) to[target + k] = sums[k] / sums[3];
  }
  return new Int32Array(to.buffer);
}

/** A sprite's pixels once they are halved so many times. @param {import("./scene.js").Art} art @param {number} halvings */
function pixelsAfter(art, halvings) {
  const all = shrunken.get(art) ?? [pixelsOf(art)];
  shrunken.set(art, all);
  while (all.length <= halvings) {
    const [width, height] = art.size.map((length) => Math.ceil(length / 2 ** (all.length - 1)));
    all.push(halved(all[all.length - 1], width, height));
  }
  return all[halvings];
}

/** Gives a function that lays a sprite on the canvas, with its top left corner at a pixel of the picture.
 * @param {CollageShot} shot @param {Collage} collage @param {CollageFrame} frame
 * @returns {(sprite: number, left: number, top: number, opacity: number) => void} */
function layerOn({ width, height, pixels }, { size, sprites }, { corner, scale }) {
  const halvings = Math.max(0, Math.floor(-Math.log2(scale)));
  const sources = sprites.map((art) => pixelsAfter(art, halvings));
  // The picture's column under each of the canvas's, and the first of the canvas's that shows each of the picture's. Rows alike.
  const [columnAt, rowAt] = [width, height].map((length, k) => Int32Array.from({ length }, (_, at) => Math.floor((at + 0.5 - corner[k]) / scale)));
  const [firstColumn, firstRow] = [columnAt, rowAt].map((under, k) => {
    const firsts = new Int32Array(size[k] + 1);
    for (let own = 0, at = 0; own < firsts.length; own++) {
      while (at < under.length && under[at] < own) at++;
      firsts[own] = at;
    }
    return firsts;
  });
  return (sprite, left, top, opacity) => {
    const extent = sprites[sprite].size;
    const source = sources[sprite];
    const stride = ((extent[0] - 1) >> halvings) + 1;
    const start = firstColumn[Math.max(0, left)];
    const end = firstColumn[Math.min(size[0], left + extent[0])];
    const bottom = firstRow[Math.min(size[1], top + extent[1])];
    for (let row = firstRow[Math.max(0, top)]; row < bottom; row++) {
      const line = ((rowAt[row] - top) >> halvings) * stride;
      for (let column = start; column < end; column++) {
        const color = source[line + ((columnAt[column] - left) >> halvings)];
        const at = row * width + column;
        if (opacity === 1 && color >>> 24 === 255) pixels[at] = color;
        else if (color !== 0) pixels[at] = over(pixels[at], (color & 0xffffff) | (((color >>> 24) * opacity) << 24));
      }
    }
  };
}

/**
 * Draws a shot, and gives where its cells lie.
 * @param {CollageShot} shot @param {Collage} collage
 * @returns {import("./scene.js").Locator}
 */
export function drawCollage(shot, collage) {
  const { scene: { size, cells }, width, height, pixels, owners, camera, paper } = shot;
  const { grid } = collage;
  const fitting = 0.95 * Math.min(width / collage.size[0], height / collage.size[1]) * camera.zoom * grid.cell[0];
  // A whole number of pixels keeps the cells even.
  const scale = (fitting > 4 ? Math.floor(fitting) : fitting) / grid.cell[0];
  const corner = [width, height].map((length, k) => Math.round((length - collage.size[k] * scale) / 2 + camera.pan[k]));
  owners.set(ownersIn(shot, grid, { corner, scale }));
  for (let at = 0; paper !== 0 && at < pixels.length; at++) if (owners[at] >= 0 && cells[owners[at]] >= 0) pixels[at] = paper;

  const { lefts, bottoms, order } = standingOn(size, grid);
  const lay = layerOn(shot, collage, { corner, scale });
  for (const { opacity, pictures = [], ofLooks } of collage.plies) {
    pictures.forEach(([sprite, left, top]) => lay(sprite, left, top, opacity));
    for (let index = 0; ofLooks && index < order.length; index++) {
      const cell = order[index];
      const placing = cells[cell] < 0 ? null : ofLooks[cells[cell]];
      if (placing && shot.lookAt(cell)) lay(placing[0], lefts[cell] + placing[1], bottoms[cell] + placing[2], opacity);
    }
  }
  return (cell) => ({
    x: corner[0] + (grid.origin[0] + lefts[cell] + grid.cell[0] / 2) * scale,
    y: corner[1] + (grid.origin[1] + bottoms[cell] - grid.cell[1] / 2) * scale,
    size: Math.min(...grid.cell) * scale,
  });
}
