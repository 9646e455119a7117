// The two ways from someone's art to a map, by mouse alone. The first is the tutorial in docs/studio.md, step for step.
// Each step checks what the page shows, and then calls `look` with its name, for a screenshot.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { examples } from "./studio.js";

const count = (tiles, pattern) => tiles.filter((tile) => pattern.test(tile)).length;
const face = (page, tile, direction) => page.locator(`.face[title^="${tile}, ${direction}"]`).first();
const chooseTile = (page, name) => page.click(`#tile-list [title="${name}"]`);

async function exportBy(page, format) {
  await page.click("#export");
  await page.selectOption("#export-format", format);
  return async () => {
    await page.click("#export-go");
    await page.waitForSelector("#dialog", { state: "hidden" });
  };
}

export async function fromSheet({ page, studio, open, change, solveBy, drag, tiles, save }, look) {
  const WATER = /^meadow-(7-1|5-4)$/;
  const TREE = /^meadow-[012]-4$/;
  const HOUSE = /^meadow-[02]-5$/;
  const at = (names, x, y) => names[x + 24 * y];

  await page.click("#own-art");
  await page.setInputFiles("#choose-files-input", join(examples, "art/meadow.png"));
  await page.waitForSelector("#slicer");
  assert.deepEqual(await page.locator(".stepper output").allTextContents(), ["16", "16", "1", "1"]);
  await page.click("#sheet-spacing-more");
  assert.match(await page.textContent("#slicer-words"), /^7 by 6 cells, with 12 pixels left over/);
  await page.click("#sheet-spacing-less");
  await look("1-slicer");

  await page.mouse.move(683, 400);
  await page.mouse.wheel(0, 600);
  await page.waitForFunction(() => document.querySelector("#sheet").scrollTop > 80);
  for (const corners of [[[0, 5], [1, 6]], [[2, 5], [4, 6]], [[5, 5], [6, 6]]]) {
    const box = await page.locator("#slicer").boundingBox();
    const [from, to] = corners.map(([x, y]) => [box.x + ((x + 0.5) * box.width) / 8, box.y + ((y + 0.5) * box.height) / 7]);
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to);
    await page.mouse.up();
  }
  await look("2-joined");
  await open();
  assert.match(studio.read("meadow.toml"), /"meadow-2-5", .*box = \[3, 2\].*crop = \[35, 86, 50, 33\], crop_spacing = 1/);
  assert.ok(count(await tiles(), WATER) > 20 && (await page.isHidden("#source")));
  await look("3-first-map");

  /** How many of the trees stand on the north of plain grass. */
  const treesAlone = async () => (await tiles()).filter((tile, cell, all) => TREE.test(tile) && /^meadow-(0-[02]|[34]-4)$/.test(all[cell + 24])).length;
  assert.equal(await treesAlone(), 0);
  await page.click("#tab-Sockets");
  await face(page, "meadow-0-0", "north").click();
  await page.waitForSelector(".card.fitting");
  assert.ok(!(await page.locator(".card.fitting figcaption").allTextContents()).includes("meadow-0-4"));
  await page.click("#merge");
  await page.waitForSelector("#merge[aria-pressed=true]");
  await face(page, "meadow-0-4", "south").hover();
  await look("4-sockets");
  await change(() => face(page, "meadow-0-4", "south").click());
  await page.waitForSelector(".card.fitting:has-text('meadow-0-4')");
  assert.ok((await treesAlone()) > 3);
  await look("5-merged");

  await page.click("#tab-Tiles");
  await page.click("#tool-Terrain");
  await page.click("#palette [title=blue]");
  await page.fill("#brush", "9");
  await change(() => drag([8, 13], [15, 13]));
  const assertLake = async () => {
    const names = await tiles();
    assert.ok([[4, 13], [19, 13], [8, 9], [15, 17]].every(([x, y]) => WATER.test(at(names, x, y))));
  };
  await assertLake();
  await look("6-lake");

  await chooseTile(page, "meadow-0-5");
  await page.click("#tool-Pin");
  await page.fill("#brush", "1");
  await change(() => drag([11, 13]));
  assert.match(at(await tiles(), 11, 13), HOUSE);
  await assertLake();
  await look("7-island");

  await chooseTile(page, "meadow-7-1");
  await change(() => drag([12, 13]), "unsatisfiable");
  await page.waitForSelector("#suggestion-1");
  assert.deepEqual(await page.locator("#why li").allTextContents(), ["meadow-0-5 pinned at (11, 13)", "meadow-7-1 pinned at (12, 13)"]);
  await look("8-clash");
  await change(() => page.click("#why button:has-text('Remove: meadow-7-1 pinned')"));

  const before = await tiles();
  await solveBy(() => page.click("#reroll"));
  await assertLake();
  const after = await tiles();
  assert.ok(HOUSE.test(at(after, 11, 13)) && after.filter((tile, cell) => tile !== before[cell]).length > 200);
  await look("9-new-seed");

  await save();
  const finish = await exportBy(page, "tmx");
  await look("10-export");
  await finish();
  // The map names its tiles in its own tile set, so it can be read back without us.
  const map = studio.read("meadow-2.tmx");
  const names = [...map.matchAll(/<property name="name" value="([^"]*)"/g)].map((found) => found[1]);
  assert.deepEqual(/csv">([^<]*)/.exec(map)[1].split(",").map((gid) => names[gid - 1]), after);
  assert.ok(readFileSync(join(studio.folder, "meadow-2.tileset.png")).length > 0);
  studio.command("verify", "meadow.toml", "meadow.map.json");
}

export async function fromModels({ page, studio, open, change, drag, tiles }, look) {
  await page.click("#own-art");
  await page.setInputFiles("#choose-folder-input", join(examples, "hamlet"));
  await page.waitForSelector("#open-go");
  assert.deepEqual([await page.inputValue("#open-name"), await page.inputValue("#open-way")], ["hamlet", "kit"]);
  await page.fill("#open-name", "shire");
  await look("1-folder");
  await open();
  await look("2-first-map");

  await page.click("#tab-Sockets");
  await page.locator(".card:has-text('road-fork') .face[title*=tan]").first().click();
  assert.match(await page.textContent("#face-words"), /fits \d+ other tiles/);
  await look("3-sockets");

  await page.click("#tab-Tiles");
  await chooseTile(page, "castle");
  await page.click("#tool-Pin");
  await change(() => drag([12, 12]));
  await chooseTile(page, "pond");
  await change(() => drag([17, 19]));
  const names = await tiles();
  assert.deepEqual([names[12 + 24 * 12], names[17 + 24 * 19]], ["castle", "pond"]);
  await look("4-pins");

  const finish = await exportBy(page, "glb");
  await look("5-export");
  await finish();
  const bytes = readFileSync(join(studio.folder, "shire-1.glb"));
  const { nodes } = JSON.parse(bytes.subarray(20, 20 + bytes.readUInt32LE(12)).toString());
  const placed = nodes.filter(({ extras }) => extras?.tile).map(({ name }) => name);
  // A tile of several cells has one node.
  assert.ok(names.every((name, cell) => ["castle", "forest", "farm"].includes(name) || placed.includes(`${name}_${cell % 24}_${Math.floor(cell / 24)}_0`)));
}
