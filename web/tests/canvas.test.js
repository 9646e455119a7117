// The canvas beside the PNG that the command line draws of the same map.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";

import { examples, startBrowser, studioTests } from "./studio.js";

const browser = await startBrowser();
after(() => browser.close());
const studioTest = studioTests(browser);

/** A map of two layers: ground, and over it a tinted layer at an offset, whose tiles are flipped and taller than a cell. */
function tiledMap(attributes) {
  const layer = (more, gids) => `<layer name="${more.length}" width="4" height="4" ${more}><data encoding="csv">${gids}</data></layer>`;
  const set = (first, height) => `<tileset firstgid="${first}" name="s${first}" tilewidth="16" tileheight="${height}" columns="8" tilecount="${8 * Math.floor(112 / height)}">
    <image source="village.png" width="128" height="112"/></tileset>`;
  return `<map version="1.10" width="4" height="4" tilewidth="16" ${attributes}>${set(1, 16)}${set(101, 32)}
    ${layer("", "1,16,1,22,16,1,1,1,1,1,22,16,22,1,16,1")}${layer('offsetx="3" offsety="-5" opacity="0.7" tintcolor="#ffc0c0"', `0,117,0,0,0,0,${2 ** 31 + 118},0,119,0,0,0,0,0,0,117`)}</map>`;
}

const mapFiles = (attributes) => ({
  "p.toml": 'size = [9, 7]\nlearn.samples = [{ file = "m.tmx" }]\nlearn.periodic = ["x", "y"]', "m.tmx": tiledMap(attributes), "village.png": readFileSync(join(examples, "village/village.png")),
});
const example = (name, size) => ({ "p.toml": readFileSync(join(examples, name), "utf8").replace(/^size = .*/m, `size = [${size}]`) });
const FLAT = {
  orthogonal: mapFiles('orientation="orthogonal" tileheight="16" renderorder="left-up"'),
  isometric: mapFiles('orientation="isometric" tileheight="8"'),
  staggered: mapFiles('orientation="staggered" tileheight="8" staggeraxis="y" staggerindex="even"'),
  hexagonal: mapFiles('orientation="hexagonal" tileheight="16" hexsidelength="8" staggeraxis="x" staggerindex="odd"'),
};

/** Compares the saved map's PNG with the canvas, where the PNG is opaque: pixel for pixel, or else with both shrunk to one size.
 * Gives the greatest and the mean difference of a channel, and how much wider the canvas's picture is. */
async function difference({ page, studio, settled, save }, isExact) {
  await settled();
  await save();
  const name = await page.evaluate(() => window.state.path);
  studio.command("solve", name, "--from", name.replace(/toml$/, "map.json"), "-o", "shot.png");
  const address = `data:image/png;base64,${readFileSync(join(studio.folder, "shot.png"), "base64")}`;
  await page.setViewportSize({ width: 1700, height: 1100 });
  await page.mouse.move(0, 0);
  return page.evaluate(async ([address, isExact]) => {
    const { view } = window;
    const png = Object.assign(new Image(), { src: address });
    await png.decode();
    const boxOf = (canvas) => {
      const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const box = [Infinity, Infinity, 0, 0];
      for (let at = 0; at < data.length / 4; at++) {
        if (data[4 * at + 3] > 127) [at % width, Math.floor(at / width)].forEach((place, k) => ((box[k] = Math.min(box[k], place)), (box[k + 2] = Math.max(box[k + 2], place + 1))));
      }
      return [box[0], box[1], box[2] - box[0], box[3] - box[1]];
    };
    const copy = (source, box, width, height) => {
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      Object.assign(canvas.getContext("2d"), { imageSmoothingQuality: "high" }).drawImage(source, ...box, 0, 0, width, height);
      return canvas;
    };
    Object.assign(view, { paper: 0, decorate: () => {} });
    if (isExact) view.camera.zoom = 1.001 / (0.95 * Math.min(view.canvas.clientWidth / png.width, view.canvas.clientHeight / png.height));
    view.draw();
    const canvases = [copy(png, [0, 0, png.width, png.height], png.width, png.height), view.canvas];
    const boxes = canvases.map(boxOf);
    const [width, height] = isExact ? boxes[0].slice(2) : [200, 130];
    const [wanted, shown] = canvases.map((canvas, k) => copy(canvas, boxes[k], width, height).getContext("2d").getImageData(0, 0, width, height).data);
    const differences = [...wanted.keys()].filter((at) => wanted[at | 3] === 255).map((at) => Math.abs(wanted[at] - shown[at]));
    const [wantedShape, shownShape] = boxes.map((box) => box[2] / box[3]);
    return { most: differences.reduce((a, b) => Math.max(a, b)), mean: differences.reduce((a, b) => a + b) / differences.length, stretch: shownShape / wantedShape };
  }, [address, isExact]);
}

const AT_MOST_ROUNDING = 4;
for (const [name, files] of Object.entries(FLAT)) {
  studioTest(`a map has the pixels of its PNG, and each cell is where it is clicked: ${name}`, ["p.toml"], files, async (own) => {
    const { most, stretch } = await difference(own, true);
    assert.ok(most <= AT_MOST_ROUNDING && stretch === 1, `${most}, ${stretch}`);
    assert.deepEqual(await own.page.evaluate(() => {
      window.view.reset();
      window.view.draw();
      return [...window.view.scene.cells.keys()].filter((cell) => (({ x, y }) => window.view.cellAt(x, y) !== cell)(window.view.locate(cell)));
    }), []);
  });
}

const besideArt = (name, size) => ({ "p.toml": example(name, size)["p.toml"].replace(/"(art|farmland)\//g, `"${examples}/$1/`) });
for (const [name, files] of Object.entries({ "layers and objects": besideArt("farmland.toml", "40, 30"), "hexagons with art": besideArt("isle.toml", "22, 18") })) {
  studioTest(`a map has the pixels of its PNG: ${name}`, ["p.toml"], files, async (own) => {
    const { most, stretch } = await difference(own, true);
    assert.ok(most <= AT_MOST_ROUNDING && stretch === 1, `${most}, ${stretch}`);
  });
}

studioTest("models have the view, the light and the shadows of the PNG", [join(examples, "hamlet")], {}, async (own) => {
  await own.settled();
  for (const axis of [0, 1]) await own.enter(`#size-${axis}`, "8");
  const { mean, stretch } = await difference(own, false);
  assert.ok(mean < 1.5 && Math.abs(stretch - 1) < 0.02, `${mean}, ${stretch}`);
});
