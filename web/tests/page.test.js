// The studio, as an artist uses it.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";

import { examples, startBrowser, startStudio, studioTests } from "./studio.js";

const browser = await startBrowser();
after(() => browser.close());

const studioTest = studioTests(browser);

const LEVEL = `# My level.
size = [9, 7] # odd on purpose

# The ground.
[[tiles]]
name = "grass"
color = "#8cc063"
`;
const TWO = "size = [16, 12]\ntiles = [{ name = 'a', symbol = 'a' }, { name = 'b', symbol = 'b' }]\n";
const differing = (before, now) => before.flatMap((tile, cell) => (tile === now[cell] ? [] : [cell]));

studioTest("draw a tile, forbid a pair, see the cause, apply a suggestion, pin, undo and save", ["level.toml"], { "level.toml": LEVEL },
  async ({ page, studio, settled, click, enter, change, drag, text, tiles }) => {
    await settled();
    await click("#add-tile");
    await enter("#tile-name", "log");
    await click("#shape-1-0");
    await change(() => page.selectOption("#tile-turns", "z"));
    await page.waitForFunction(() => document.querySelectorAll(".turns img").length === 2);

    // Logs that may not touch, and grass that may not touch them: then two pins cannot both hold.
    await page.click("#tool-Pin");
    await change(() => drag([4, 3]));
    await page.click("#tab-Rules");
    await page.waitForSelector("#neighbour-1");
    await click("#neighbour-1");
    await click("#neighbour-0", "unsatisfiable");
    await page.waitForSelector("#suggestion-0");
    assert.doesNotMatch(await page.textContent("#why"), /\w\[\d/);
    assert.match(await page.textContent("#why"), /cannot all be met.*log pinned at \(4, 3\).*grass may not touch log/s);
    assert.ok(await page.locator("#gutter .fault").count() >= 2 && await page.locator(".entry.fault").count() >= 1);
    assert.ok(await page.evaluate(() => window.view.tints[4 + 9 * 3] !== 0));
    await click("#why button:has-text('Remove: grass may not touch log')");

    const [before, pinned] = [await text(), await tiles()];
    await page.click("#tile-0");
    await change(() => drag([0, 0], [8, 0]));
    assert.deepEqual((await tiles()).slice(0, 9), Array(9).fill("grass"));
    assert.equal(pinned[4 + 9 * 3], "log");
    await change(() => page.keyboard.press("Control+z"));
    assert.equal(await text(), before);
    await click("#redo");
    await page.keyboard.press("Control+s");
    await page.waitForSelector("#unsaved", { state: "hidden" });

    const saved = studio.read("level.toml");
    assert.match(saved, /^# My level.\nsize = \[9, 7\] # odd on purpose\n.*# The ground.\n\[\[tiles\]\]\nname = "grass"/s);
    studio.command("solve", "level.toml", "-o", "out.csv");
    const rows = studio.read("out.csv").split("\n").map((row) => row.split(","));
    assert.deepEqual([rows[0], rows[3][4]], [Array(9).fill("grass"), "log"]);
  });

studioTest("a stroke changes only its neighbourhood, and a lock survives a new seed", ["p.toml"], { "p.toml": `${TWO}forbid = [{ a = 'b', b = 'b' }]` },
  async ({ page, settled, change, drag, tiles }) => {
    await settled();
    const before = await tiles();
    const cell = before.indexOf("a", 70);
    await page.click("#tile-1");
    await page.keyboard.press("p");
    await change(() => drag([cell % 16, cell >> 4]));
    const changed = differing(before, await tiles());
    assert.ok(changed.includes(cell) && changed.every((own) => Math.abs((own % 16) - (cell % 16)) <= 2 && Math.abs((own >> 4) - (cell >> 4)) <= 2));
    await page.keyboard.press("k");
    await change(() => drag([0, 11], [3, 11]));
    assert.deepEqual((await tiles()).slice(176, 181).map(Boolean), [false, false, false, false, true]);
    await page.keyboard.press("e");
    await change(() => drag([0, 11]));
    assert.ok((await tiles())[176]);

    await page.keyboard.press("l");
    await drag([0, 0], [15, 0]);
    const locked = await tiles();
    await page.keyboard.press("n");
    await page.waitForFunction(() => window.state.seed === 2 && !window.state.isSolving);
    const rerolled = differing(locked, await tiles());
    assert.ok(rerolled.length > 20 && rerolled.every((own) => own >= 16));
  });

studioTest("the keys alone paint, and a constraint comes from the form", ["p.toml"], { "p.toml": TWO }, async ({ page, settled, change, click, drag, text, tiles }) => {
  await settled();
  await page.focus("#canvas");
  for (const key of ["b", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await change(() => page.keyboard.press("Enter"));
  assert.match(await text(), /type = "never", tiles = "a", region = \{ cells = \[\[9, 6\]\] \}/);
  await page.click("#tab-Constraints");
  await page.selectOption("#form-tiles", "b");
  await page.click("#form-region");
  await drag([3, 2], [0, 0]);
  await page.fill("#form-min", "12");
  await click("#add-constraint");
  assert.ok((await tiles()).every((tile, cell) => tile === "b" || cell % 16 > 3 || cell >> 4 > 2));
  await page.click("#tab-Tiles");
  await click("#tile-on");
  assert.ok((await tiles()).every((tile) => tile === "b"));
});

studioTest("a run is stepped and played, and gives what the command line does", [join(examples, "tetrominoes.toml")], {}, async ({ page, studio, settled, tiles }) => {
  await settled();
  const first = await tiles();
  assert.deepEqual(first, studio.command("solve", join(examples, "tetrominoes.toml"), "--seed", "1", "-o", "a.csv") && studio.read("a.csv").trim().split(/[,\n]/));
  await page.click("#step");
  await page.waitForFunction(() => window.state.frame?.steps === 1);
  const { marks, options } = await page.evaluate(() => window.state.frame);
  assert.ok(marks.filter((mark) => mark === 2).length === 1 && marks.includes(1) && marks.includes(0) && Math.max(...options) > 10);
  await page.selectOption("#colouring", "choices");
  assert.equal(await page.evaluate(() => new Set(window.view.tints).size), 3);
  await page.fill("#speed", "12");
  await page.click("#play");
  await settled();
  assert.deepEqual(await tiles(), first);
});

studioTest("an assembly goes component by component", [join(examples, "house.toml")], {}, async ({ page, settled, tiles }) => {
  await settled();
  const components = async () => new Set((await tiles()).filter(Boolean).map((name) => name.split(":")[0])).size;
  for (const count of [1, 2]) {
    await page.click("#step");
    await page.waitForFunction((count) => window.state.frame.status === "running" && window.state.frame.progress > 0 && new Set(window.view.scene.looks.map(({ name }) => name.split(":")[0])).size === count, count);
    assert.equal(await components(), count);
  }
});

studioTest("a new edit cancels a solve that would never end, and errors are at their line", ["p.toml"], { "p.toml": TWO }, async ({ page, settled, enter }) => {
  await settled();
  const names = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
  await page.fill("#text", `tiles = [${names("t", 13).map((name) => `{ name = '${name}' }`)}]\ngraph.cliques.different = [${JSON.stringify(names("n", 14))}]`);
  await page.waitForTimeout(300);
  assert.equal(await page.textContent("#status"), "Solving…");
  await enter("#text", `${TWO}\nforbid = [{ a = 'a', b = 'c' }]`, "error");
  assert.match(await page.textContent("#fault"), /^Line 4: forbid\[0\].b: there is no tile "c"/);
  assert.equal(await page.textContent("#gutter .fault"), "4");
  await enter("#text", `${TWO}forbid = [{ a = 'b', b = '*' }]`);
  await page.waitForSelector("#tile-1 .badge");
});

studioTest("another editor's change is picked up, and never overwritten unasked", ["p.toml"], { "p.toml": TWO }, async ({ page, studio, settled, change, enter, text }) => {
  await settled();
  await change(() => studio.put("p.toml", `# theirs\n${TWO}`));
  await enter("#size-0", "20");
  studio.put("p.toml", `# theirs again\r\n${TWO.replaceAll("\n", "\r\n")}`);
  await page.click("#save");
  await page.waitForSelector("#conflict");
  assert.match(studio.read("p.toml"), /again/);
  await page.click("#keep-mine");
  await page.waitForSelector("#conflict", { state: "hidden" });
  assert.equal(studio.read("p.toml"), (await text()).replaceAll("\n", "\r\n"));
  assert.match(await text(), /^# theirs\nsize = \[20, 12\]/);
});

studioTest("from nothing: an example, a drawn sample, and every export", [], {}, async ({ page, studio, settled, click, change, drag, tiles }) => {
  await page.click("#example-level");
  await settled();
  await click("#add-tile");
  await page.click("#tab-Samples");
  await click("#add-sample");
  await page.click("#symbol-1");
  await page.fill("#brush", "3");
  await change(() => drag([4, 4], [6, 4]));
  assert.equal((await tiles()).filter((tile) => tile === "tile2").length, 15);
  await page.click("#sample-0");
  await page.click("#reroll");
  await page.waitForFunction(() => window.state.seed === 2 && !window.state.isSolving);
  assert.equal(new Set(await tiles()).size, 2);
  const formats = ["png", "tmx", "tmj", "glb", "vox", "csv", "txt", "json", "gif", "html"];
  for (const format of formats) {
    await page.click("#export");
    await page.fill("#export-name", `map-${format}`);
    await page.selectOption("#export-format", format);
    await page.click("#export-go");
    await page.waitForSelector("#dialog", { state: "hidden" });
  }
  assert.ok(formats.every((format) => readdirSync(studio.folder).includes(`map-${format}.${format}`)));
  assert.ok(!readdirSync(studio.folder).includes("level.toml"));
});

studioTest("a picture opens as a problem, and is edited as a copy", ["art/island.png", "--periodic", "--classes", "5"], { "art/island.png": readFileSync(join(examples, "art/island.png")) },
  async ({ page, studio, settled, click, text }) => {
    await settled();
    await page.click("#tab-Samples");
    await click("#sample-0");
    assert.doesNotMatch(await text(), /file = /);
    await page.click("#save");
    await page.waitForSelector("#unsaved", { state: "hidden" });
    const patterns = (...words) => JSON.parse(studio.command("info", "--json", ...words)).patterns;
    assert.equal(patterns("island.toml"), patterns("art/island.png", "--periodic", "--kernel", "2"));
  });

studioTest("the classes of a painting are tiles to paint with, and their renderer draws them", [join(examples, "art/painted.jpg"), "--tile-size", "8", "--classes", "8"], {},
  async ({ page, settled, change, drag, tiles }) => {
    await settled();
    await page.click("#tile-2");
    await page.click("#tool-Pin");
    await change(() => drag([5, 5]));
    assert.equal((await tiles())[5 + 48 * 5], "class3");
    assert.ok(await page.evaluate(() => window.view.scene.looks.length > 100));
  });

const MARKUP = "<img src=x onerror=document.title=1>";
studioTest("names stay text", ["p.toml"], { "p.toml": `size = [3, 3]\ntiles = [{ name = '${MARKUP}' }]\nforbid = [{ a = '${MARKUP}', b = '*' }]` }, async ({ page, settled }) => {
  await settled("unsatisfiable");
  await page.waitForSelector("#suggestion-0");
  for (const tab of ["Tiles", "Rules", "Constraints"]) {
    await page.click(`#tab-${tab}`);
    assert.ok((await page.textContent("#panel")).includes(MARKUP) && (await page.textContent("#why")).includes(MARKUP));
    assert.equal(await page.locator("img[src=x]").count(), 0);
  }
});

/** How many pixels of the canvas have nearly this colour. */
const pixelsLike = (page, color) => page.evaluate((color) => {
  const canvas = document.querySelector("canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.filter((_, at) => at % 4 === 0 && color.every((value, k) => Math.abs(data[at + k] - value) < 12)).length;
}, color);

studioTest("a kit is drawn with its models, and can be painted on and watched", [join(examples, "hamlet")], {}, async ({ page, settled, change, drag, tiles }) => {
  const [grass, water] = [[134, 194, 92], [79, 168, 220]];
  await settled();
  assert.ok((await pixelsLike(page, grass)) > 10_000 && (await pixelsLike(page, water)) > 500);
  await page.click("#solid");
  await page.click("#tool-Pin");
  await page.click("#tile-7");
  await change(() => drag([5, 9]));
  assert.equal((await tiles())[5 + 24 * 9], "pond");
  await page.click("#restart");
  await settled("running");
  await page.click("#play");
  await page.waitForFunction(() => window.state.frame.steps > 20);
  assert.ok((await pixelsLike(page, grass)) > 100);
});

studioTest("a layered map is painted on and locked from above", [join(examples, "farmland/farmland.tmx")], {},
  async ({ page, settled, click, enter, change, drag, text, tiles, exportAs }) => {
    await settled();
    await enter("#size-0", "30");
    await enter("#size-1", "24");
    await page.click("#tab-Samples");
    await click("#layered");
    assert.deepEqual(await page.evaluate(() => [window.state.facts.size, window.view.scene.size]), [[30, 24, 1], [30, 24, 1]]);
    const pine = await page.evaluate(() => window.state.facts.tiles.findIndex(({ name }) => name === "object4"));
    await page.click("#tab-Tiles");
    await page.click(`#tile-${pine}`);
    await page.click("#tool-Pin");
    await change(() => drag([12, 10]));
    assert.match(await text(), /cells = \[\[12, 10\]\]/);
    const before = await tiles();
    // A stack's name lists its layers, and the pine is above the ground.
    assert.match(before[12 + 30 * 10], /\+/);

    await page.click("#tool-Lock");
    await drag([0, 20], [29, 20]);
    await page.click("#reroll");
    await page.waitForFunction(() => window.state.seed === 2 && !window.state.isSolving);
    const changed = differing(before, await tiles());
    assert.ok(changed.length > 100 && changed.every((cell) => Math.floor(cell / 30) !== 20));
    assert.match(await exportAs("tmx"), /<layer [^>]*name="Above" width="30" height="24"/);
    await page.click("#restart");
    await settled("running");
    await page.click("#play");
    await page.waitForFunction(() => window.state.frame.steps > 20);
  });

test("the viewer draws a model's texture, on hexagons too", async (context) => {
  const square = "mtllib it.mtl\nusemtl skin\nvt .5 .5\nv -.4 0 -.4\nv -.4 0 .4\nv .4 0 .4\nv .4 0 -.4\nf 1/1 2/1 3/1 4/1\n";
  const studio = await startStudio(["p.toml"], {
    "p.toml": 'size = [4, 4]\ngrid = "hex"\ntiles = [{ name = "it", mesh = "it.obj" }]',
    "skin.toml": 'size = [1, 1]\ntiles = [{ name = "pink", color = "#c828a0" }]',
    "it.obj": square, "it.mtl": "newmtl skin\nmap_Kd skin.png\n",
  });
  context.after(() => studio.close());
  studio.command("solve", "skin.toml", "-o", "skin.png");
  studio.command("solve", "p.toml", "-o", "p.html");
  const page = await browser.newPage();
  await page.goto(`file://${join(studio.folder, "p.html")}`);
  await page.waitForFunction("result.models.images && view.draw() === undefined");
  assert.ok((await page.isChecked("#solid")) && (await pixelsLike(page, [200, 40, 160])) > 20_000);
  await page.close();
});
