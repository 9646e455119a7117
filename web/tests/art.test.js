// From someone's own art to a map, by mouse.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";

import { fromModels, fromSheet } from "./journeys.js";
import { examples, startBrowser, studioTests } from "./studio.js";

const browser = await startBrowser();
after(() => browser.close());
const studioTest = studioTests(browser);
const example = (name) => readFileSync(join(examples, name));
const VILLAGE = Object.fromEntries(["tmx", "tsx", "png"].map((ending) => [`village.${ending}`, example(`village/village.${ending}`)]));
const tileNumber = (page, tag) => page.evaluate((tag) => window.state.facts.tiles.findIndex(({ tags }) => tags.includes(tag)), tag);

studioTest("the tutorial: from a sprite sheet to a .tmx", [], {}, (own) => fromSheet(own, () => {}));
studioTest("from a folder of models to a .glb", [], {}, (own) => fromModels(own, () => {}));

studioTest("dropped files are put where they name each other, and one that is missing is asked for", ["p.toml"], {}, async ({ page, studio, settled, drop, open, tiles }) => {
  await settled();
  await drop({ "lakes.tsx": String(VILLAGE["village.tsx"]).replace("village.png", "../art/village.png"), "notes.exe": "x" });
  await page.click("#open-go");
  await page.waitForSelector("#open-words.fault:has-text('It needs village.png too')");
  assert.deepEqual(readdirSync(studio.folder), []);
  await drop({ "village.png": VILLAGE["village.png"] });
  await page.waitForSelector("#open-source:has-text('village.png')");
  await open();
  assert.deepEqual(readdirSync(join(studio.folder, "lakes"), { recursive: true }).sort(), ["art", "art/village.png", "maps", "maps/lakes.tsx"]);
  assert.ok((await tiles()).length === 24 * 24 && (await page.evaluate(() => window.view.scene.collage.sprites.length > 5)));
  studio.command("solve", "lakes.toml");
  assert.ok(!existsSync(join(studio.folder, "p.toml")));
});

const ODD = "<img src=x onerror=document.title=1>";
studioTest("art in the folder is opened where it lies, and its name stays text", ["p.toml"], { [`${ODD}.txt`]: "aaaa\naaba\naaaa" }, async ({ page, studio, settled, open }) => {
  await settled();
  await page.click("#open");
  assert.equal(await page.textContent("#source-0"), `${ODD}.txt`);
  await page.click("#source-0");
  await open();
  assert.deepEqual([await page.textContent("#name"), await page.locator("img[src=x]").count()], [`${ODD}.toml`, 0]);
  assert.deepEqual(readdirSync(studio.folder).sort(), [`${ODD}.toml`, `${ODD}.txt`]);
});

const PIPES = `size = [8, 8]
tiles = [
  { name = "blank", sockets = { east = "air", west = "air", north = "air", south = "air" } },
  { name = "pipe", sockets = { east = "pipe", west = "pipe", north = "air", south = "air" } },
  { name = "hose", weight = 9, sockets = { east = "hose+", west = "hose-", north = "air", south = "air" } },
  { name = "tank", box = [2, 1], weight = 9, sockets = { east = "tap", west = "pipe", north = "air", south = "air" } },
]
constraints = [{ type = "edge", socket = "hose+", directions = "west", region = { cells = [[0, 0]] } }]
sockets.hose.handed = true
`;
studioTest("sockets are changed, merged, split and renamed by eye", ["p.toml"], { "p.toml": PIPES }, async ({ page, settled, change, enter, tiles }) => {
  const face = (words) => page.locator(`.face[title^="${words}"]`).last();
  const spec = () => page.evaluate(() => window.state.spec);
  const fitting = async (names) => page.waitForFunction((names) => String([...document.querySelectorAll(".fitting figcaption")].map((own) => own.textContent)) === names, names);
  const meets = async (west, east) => (await tiles()).some((tile, cell, all) => tile === west && cell % 8 < 7 && all[cell + 1] === east);
  await settled();
  await page.click("#tab-Sockets");
  await page.waitForSelector(".face.lonely[title^='tank, east']");
  await face("tank, east").click();
  await fitting("");
  await change(() => page.click("#swatches button:has-text('air')"));
  await fitting("blank");
  assert.deepEqual((await spec()).tiles[3].faces, [{ cell: [1, 0, 0], direction: "east", socket: "air" }]);

  await face("pipe, east").click();
  await page.click("#merge");
  assert.ok(!(await meets("hose", "tank")));
  await change(() => face("hose, west").click());
  await fitting("pipe,hose,tank");
  assert.ok(await meets("hose", "tank"));
  const merged = await spec();
  assert.deepEqual([merged.tiles[2].sockets.east, merged.constraints[0].socket, merged.sockets?.hose], ["pipe", "pipe", undefined]);

  await change(() => page.click("#split"));
  await page.waitForSelector("#spread:has-text('Done')");
  await fitting("");
  await change(() => face("tank, west").click());
  await fitting("tank");
  await enter("#socket-name", "feed");
  const { tiles: [, pipe, , tank] } = await spec();
  assert.deepEqual([pipe.sockets.east, pipe.sockets.west, tank.faces.at(-1).socket], ["feed", "pipe", "feed"]);
});

studioTest("terrain gets its shores, and an earlier stroke gives way", ["village.tsx"], VILLAGE, async ({ page, settled, change, solveBy, drag, shown }) => {
  await settled();
  await page.click("#tool-Terrain");
  await page.click("#palette [title=water]");
  await page.fill("#brush", "9");
  await change(() => drag([6, 12], [17, 12]));
  const lake = await shown();
  await page.click("#palette [title=grass]");
  await page.fill("#brush", "1");
  await change(() => drag([12, 12]));
  const { tiles } = await shown();
  const row = tiles.slice(24 * 12 + 10, 24 * 12 + 15);
  assert.ok(row[2] === "1" && row[0] === "16" && row[4] === "16" && ![row[1], row[3]].some((tile) => ["1", "16"].includes(tile)), String(row));
  await solveBy(() => page.click("#undo"));
  assert.deepEqual(await shown(), lake);
});

studioTest("a sample is drawn with a tile set's art, and the map follows it", ["village.tsx"], VILLAGE, async ({ page, studio, settled, change, drag, tiles, save, text }) => {
  await settled();
  const before = await text();
  await page.click("#tab-Samples");
  await page.click("#add-sample");
  await page.waitForFunction(() => window.state.sampleArt && !window.state.isSolving);
  assert.ok(await page.evaluate(() => !!window.view.scene.collage));
  // The four outer corners of a pond.
  for (const [name, point] of [["9", [4, 4]], ["5", [5, 4]], ["3", [4, 5]], ["2", [5, 5]]]) {
    await page.click(`#tile-list [title="${name}"]`);
    await change(() => drag(point));
    await page.waitForFunction(([name, [x, y]]) => window.view.scene.looks[window.view.scene.cells[x + 12 * y]].name === name, [name, point]);
    assert.equal(await page.evaluate(() => window.state.sampleArt.misfits.length > 0), name !== "2");
  }
  await page.click("#sample-0");
  assert.deepEqual([...new Set(await tiles())].sort(), ["1", "2", "3", "5", "9"]);
  await save();
  studio.command("verify", "village.toml", "village.map.json");
  for (let step = 0; step < 5; step++) await change(() => page.click("#undo"));
  assert.equal(await text(), before);
});

studioTest("a Tiled tile has a weight and no name to edit, and its rules are what the sample shows", ["p.toml"],
  { ...VILLAGE, "p.toml": 'size = [30, 30]\nlearn = { kernel = [2, 2], samples = [{ file = "village.tmx" }] }' }, async ({ page, settled, enter, tiles }) => {
    await settled();
    await page.click(`#tile-${await tileNumber(page, "rock")}`);
    const rocks = async () => (await tiles()).filter((tile) => tile === "1+37").length;
    const before = await rocks();
    await enter("#tile-weight", "40");
    assert.ok((await rocks()) > 3 * before + 3 && (await page.inputValue("#tile-weight")) === "40");
    assert.equal(await page.locator("#tile-name").count(), 0);

    await page.click("#tab-Rules");
    await page.waitForSelector("#apart");
    const [ground, things] = [...String(VILLAGE["village.tmx"]).matchAll(/csv">([^<]*)/g)].map((found) => found[1].split(",").map(Number));
    const width = Number(/<layer [^>]*width="(\d+)"/.exec(VILLAGE["village.tmx"])[1]);
    const names = ground.map((gid, cell) => (things[cell] ? `${gid}+${things[cell]}` : String(gid)));
    const beside = names.flatMap((name, cell) => (name === "1+37" ? [cell - width, cell + width, cell % width > 0 && cell - 1, (cell + 1) % width > 0 && cell + 1] : []));
    const expected = new Set(beside.map((cell) => names[cell]).filter(Boolean));
    assert.deepEqual((await page.locator("#neighbours button").allTextContents()).sort(), [...expected].sort());
  });

const YARD = `size = [7, 7, 3]
tiles = [{ name = "air", empty = true }, { name = "stone", weight = 0 }, { name = "post", box = [1, 1, 2], weight = 0 MODEL }]
constraints = [{ type = "only", tiles = "stone", region = { from = [0, 0, 0], to = [-1, -1, 0] } }]
`;
for (const [kind, model] of [["cubes", ""], ["models", ', mesh = "column.glb"']]) {
  studioTest(`in 3D, a click builds on the face that was clicked: ${kind}`, ["p.toml"], { "p.toml": YARD.replace(" MODEL", model), "column.glb": example("art/column.glb") },
    async ({ page, settled, change, drag, at }) => {
      const lastPin = () => page.evaluate(() => window.state.spec.constraints.at(-1).region.cells);
      await settled();
      await page.click("#tool-Pin");
      await page.click("#tile-2");
      await change(() => drag([5, 1]));
      assert.deepEqual(await lastPin(), [[5, 1, 1]]);
      await page.click("#tile-1");
      await change(() => drag([2, 4]));
      // The middle of a side lies half way between the tops of the block and of the floor before that side.
      for (const [x, y] of [[3, 4], [2, 5]]) {
        const [top, floor] = [await at(2, 4, 1), await at(x, y, 0)];
        await change(() => page.mouse.click((top[0] + floor[0]) / 2, (top[1] + floor[1]) / 2));
        assert.deepEqual(await lastPin(), [[x, y, 1]]);
      }
    });
}

studioTest("constraints are in words, and on the map", [join(examples, "village.toml")], {}, async ({ page, settled }) => {
  await settled();
  await page.click("#tab-Constraints");
  const words = await page.locator(".entry span").allTextContents();
  assert.deepEqual(words.slice(0, 4), ["At least 10 of door", "At least 10% of water", "Only water on (22, 14) to (25, 17)", "No house on the north edge"]);
  const tinted = () => page.evaluate(() => [...window.view.tints.keys()].filter((cell) => window.view.tints[cell]));
  await page.hover(".entry >> nth=3");
  assert.deepEqual(await tinted(), Array.from({ length: 48 }, (_, cell) => cell));
  await page.hover(".entry >> nth=0");
  assert.ok((await tinted()).length >= 10 && (await tinted()).length < 60);
  assert.deepEqual(await page.evaluate(async () => {
    const { TYPE_WORDS, KEY_WORDS } = await import("./studio/words.js");
    return window.state.types.flatMap(({ name, keys }) => [TYPE_WORDS[name] ? [] : name, keys.filter((key) => !KEY_WORDS[key])].flat());
  }), []);
});

studioTest("the dialog says what a kit comes to, and can be told that it stacks", [], {}, async ({ page, open }) => {
  await page.click("#own-art");
  await page.setInputFiles("#choose-folder-input", join(examples, "art/castle"));
  await page.waitForSelector("#survey:text-matches('in one layer. [0-9]+ more look like props')");
  await page.selectOption("#open-stacks", "yes");
  await page.waitForSelector("#survey:has-text('stand on each other')");
  await open();
  assert.deepEqual([await page.inputValue("#size-2"), await page.textContent("#notice")], ["5", "Wrote castle.toml"]);
});

studioTest("a sample on which nothing is drawn is taken back", ["village.tsx"], VILLAGE, async ({ page, settled, change, shown }) => {
  await settled();
  const before = await shown();
  await page.click("#tab-Samples");
  await page.click("#add-sample");
  await page.waitForFunction(() => window.state.sampleArt && !window.state.isSolving);
  await change(() => page.click("#sample-0"));
  assert.deepEqual(await shown(), before);
});

studioTest("an object of a layered map has a weight, and no more", [join(examples, "farmland.toml")], {}, async ({ page, settled, enter, text }) => {
  await settled();
  await enter("#tile-weight", "2");
  assert.match(await text(), /type = "weight", tiles = "object1", factor = 2/);
  assert.equal(await page.locator("#tile-name, #remove-tile, #add-tile").count(), 0);
});
