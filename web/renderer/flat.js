// One layer from above, pixel by pixel: squares or hexagons. Where a cell is empty, the layers below show through, dimmed.

import { LINE_PITCH, over, pack, pixelsOf, pointOf, shade } from "./scene.js";

/** @typedef {import("./scene.js").Shot} FlatShot */

/** Below this many pixels across, a cell has no room for a line. */
const LINED = 6;

/**
 * Draws a shot, and gives where its cells lie.
 * @param {FlatShot} shot
 * @returns {import("./scene.js").Locator}
 */
export function drawFlat(shot) {
  const { scene: { size, hex }, width, height, camera } = shot;
  const pitch = [hex?.columns ? LINE_PITCH : 1, hex && !hex.columns ? LINE_PITCH : 1];
  const span = [0, 1].map((k) => size[k] * pitch[k] + (hex ? 0.5 : 0));
  const fitting = 0.95 * Math.min(width / span[0], height / span[1]) * camera.zoom;
  // A whole number of pixels keeps the cells even.
  const scale = fitting > 4 && !hex ? Math.floor(fitting) : fitting;
  const corner = [width, height].map((length, k) => Math.round((length - span[k] * scale) / 2 + camera.pan[k]));
  (hex ? drawHexagons : scale < LINED / 2 ? drawSpecks : drawSquares)(shot, corner, scale);
  return (cell) => {
    const point = pointOf(size, cell);
    const middle = hex ? hexagonMiddle(hex, point[hex.columns ? 0 : 1], point[hex.columns ? 1 : 0]) : [point[0] + 0.5, point[1] + 0.5];
    return { x: corner[0] + middle[0] * scale, y: corner[1] + middle[1] * scale, size: scale };
  };
}

/** What dims a cell that shows through so many layers. @param {number} layers @param {number} paper */
function veilOver(layers, paper) {
  return layers === 0 ? 0 : ((paper || -1) & 0xffffff) | (Math.min(215, 150 + 20 * layers) << 24);
}

/** Squares that are too small for lines or art. @param {FlatShot} shot @param {number[]} corner @param {number} scale */
function drawSpecks({ scene: { size, cells, looks }, width, height, pixels, owners, paper, layers, lookAt }, corner, scale) {
  const area = size[0] * size[1];
  const colors = looks.map(({ color }) => pack(color));
  for (let row = Math.max(0, corner[1]); row < Math.min(height, corner[1] + size[1] * scale - 0.5); row++) {
    const first = area * (layers - 1) + size[0] * Math.floor((row + 0.5 - corner[1]) / scale);
    for (let column = Math.max(0, corner[0]); column < Math.min(width, corner[0] + size[0] * scale - 0.5); column++) {
      const own = first + Math.floor((column + 0.5 - corner[0]) / scale);
      let cell = own;
      while (cell >= area && !lookAt(cell)) cell -= area;
      const ground = cells[own] < 0 ? 0 : paper;
      pixels[row * width + column] = lookAt(cell) ? over(over(ground, colors[cells[cell]]), veilOver((own - cell) / area, paper)) : ground;
      owners[row * width + column] = own;
    }
  }
}

/** @param {FlatShot} shot @param {number[]} corner @param {number} scale */
function drawSquares(shot, corner, scale) {
  const { scene: { size, pieces, cells }, width, height, pixels, owners, paper } = shot;
  const area = size[0] * size[1];
  const edge = (/** @type {number} */ k, /** @type {number} */ at) => Math.round(corner[k] + at * scale);
  const first = (/** @type {number} */ k) => Math.max(0, Math.floor(-corner[k] / scale));
  for (let y = first(1); y < size[1] && edge(1, y) < height; y++) {
    for (let x = first(0); x < size[0] && edge(0, x) < width; x++) {
      const own = x + size[0] * y + area * (shot.layers - 1);
      let cell = own;
      while (cell >= area && !shot.lookAt(cell)) cell -= area;
      const look = shot.lookAt(cell);
      const veil = veilOver((own - cell) / area, paper);
      const ground = cells[own] < 0 ? 0 : paper;
      const finish = (/** @type {number} */ color) => over(over(ground, color), look ? veil : 0);
      const color = finish(look ? pack(look.color) : 0);
      const [left, top, right, bottom] = [edge(0, x), edge(1, y), edge(0, x + 1), edge(1, y + 1)];
      const differs = (/** @type {boolean} */ isInside, /** @type {number} */ step) =>
        !!look?.large && !(isInside && pieces?.[cell + step] === pieces?.[cell]);
      const isRuled = paper !== 0 && scale >= LINED && !look?.large && !look?.art;
      const [west, east] = [differs(x > 0, -1), differs(x + 1 < size[0], 1)];
      const [north, south] = [differs(y > 0, -size[0]), differs(y + 1 < size[1], size[0])];
      const ink = shade(color, isRuled ? 0.92 : 0.6);
      const [from, to] = [Math.max(0, left), Math.min(width, right)];
      const art = look?.art;
      for (let row = Math.max(0, top); row < Math.min(height, bottom) && from < to; row++) {
        const start = row * width;
        owners.fill(own, start + from, start + to);
        if (art) {
          const [across, down, layers] = art.size;
          const line = across * (Math.floor(((row - top) * down) / (bottom - top)) + down * (layers - 1));
          const source = pixelsOf(art);
          for (let column = from; column < to; column++) {
            pixels[start + column] = finish(source[line + Math.floor(((column - left) * across) / (right - left))]);
          }
          continue;
        }
        const isLine = (row === top && north) || (row === bottom - 1 && (south || isRuled));
        pixels.fill(isLine && color ? ink : color, start + from, start + to);
        if (west && left >= 0) pixels[start + left] = ink;
        if ((east || isRuled) && color && right <= width) pixels[start + right - 1] = ink;
      }
    }
  }
}

/** @param {{ columns: boolean, even: boolean }} hex @param {number} line @param {number} place  Along the line. */
function hexagonMiddle(hex, line, place) {
  const along = place + ((line & 1) !== Number(hex.even) ? 1 : 0.5);
  const across = line * LINE_PITCH + 0.6;
  return hex.columns ? [across, along] : [along, across];
}

/** @param {FlatShot} shot @param {number[]} corner @param {number} scale */
function drawHexagons(shot, corner, scale) {
  const { scene: { size, hex, cells, pieces }, width, height, pixels, owners } = shot;
  const [isColumns, reach] = [!!hex?.columns, 0.58 * scale];
  const area = size[0] * size[1];
  for (let cell = area * (shot.layers - 1); hex && cell < area * shot.layers; cell++) {
    let shown = cell;
    while (shown >= area && !shot.lookAt(shown)) shown -= area;
    const point = pointOf(size, cell);
    const [x, y] = hexagonMiddle(hex, point[isColumns ? 0 : 1], point[isColumns ? 1 : 0]).map((at, k) => corner[k] + at * scale);
    const look = shot.lookAt(shown);
    const ground = cells[cell] < 0 ? 0 : shot.paper;
    const veil = look ? veilOver((cell - shown) / area, shot.paper) : 0;
    const [plain, art] = [look ? pack(look.color) : 0, look?.art];
    /** Whether its tile goes on past the edge that is this far from its middle. @type {(dx: number, dy: number) => boolean} */
    const goesOn = (dx, dy) => {
      const [along, across] = isColumns ? [dy, dx] : [dx, dy];
      const [line, place] = isColumns ? point : [point[1], point[0]];
      const lines = Math.abs(along) < Math.abs(across) * 2 * LINE_PITCH ? Math.sign(across) : 0;
      const places = lines === 0 ? Math.sign(along) : Number((line & 1) !== Number(hex.even)) - Number(along < 0);
      const other = isColumns ? [line + lines, place + places] : [place + places, line + lines];
      return other.every((at, k) => at >= 0 && at < size[k]) && pieces?.[shown - (shown % area) + other[0] + size[0] * other[1]] === pieces?.[shown];
    };
    for (let row = Math.max(0, Math.floor(y - reach)); row < Math.min(height, y + reach); row++) {
      for (let column = Math.max(0, Math.floor(x - reach)); column < Math.min(width, x + reach); column++) {
        const dx = (column + 0.5 - x) / scale;
        const dy = (row + 0.5 - y) / scale;
        const along = Math.abs(isColumns ? dy : dx);
        const depth = (0.5 - Math.max(along, along / 2 + Math.abs(isColumns ? dx : dy) * LINE_PITCH)) * scale;
        if (depth < -0.01) continue;
        let color = plain;
        if (art) {
          const u = Math.floor((0.5 + dx * (isColumns ? 0.86 : 0.99)) * art.size[0]);
          const v = Math.floor((0.5 + dy * (isColumns ? 0.99 : 0.86)) * art.size[1]);
          color = pixelsOf(art)[u + art.size[0] * (v + art.size[1] * (art.size[2] - 1))] ?? 0;
        }
        color = over(over(ground, color), veil);
        const isLine = color && scale >= LINED && depth < 1 && !(look?.large && goesOn(dx, dy));
        pixels[row * width + column] = isLine ? shade(color, look?.large ? 0.6 : 0.75 + 0.25 * depth) : color;
        owners[row * width + column] = cell;
      }
    }
  }
}
