// The map, its seed and its locks are one document with the problem, and nothing in it is lost or changed unasked.

import assert from "node:assert/strict";
import { chmodSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";

import { examples, openPage, startBrowser, studioTests } from "./studio.js";

const browser = await startBrowser();
after(() => browser.close());

const LEVEL = `size = [12, 9]
tiles = [{ name = "grass" }, { name = "sand" }, { name = "water" }, { name = "log", shape = "##" }]
forbid = [{ a = "water", b = "grass" }]
`;

function documentTest(name, work, files = { "level.toml": LEVEL }, words = ["level.toml"]) {
  studioTests(browser)(name, words, files, async (own) => {
    await own.settled();
    await work(own);
  });
}

/** Numbers below a bound, the same ones for each seed. */
function dice(seed) {
  return (bound) => (seed = (seed * 48271) % 2147483647) % bound;
}

const draftsIn = (studio) => readdirSync(studio.folder).filter((name) => name.includes(".draft-"));

async function until(isSo) {
  for (let tries = 0; !isSo(); tries++) {
    assert.ok(tries < 500, String(isSo));
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

for (const seed of [1, 2]) {
  documentTest(`a random walk agrees with a model of the document, seed ${seed}`, async (own) => {
    const { page, studio, solveBy, enter, drag, shown, save, reload, exportAs } = own;
    const roll = dice(seed * 7919);
    const model = { past: [], now: await shown(), future: [], saved: undefined };
    model.saved = model.now;
    const width = ({ text }) => Number(/size = \[(\d+)/.exec(text)[1]);
    const tileAt = (document, [x, y]) => document.tiles[x + width(document) * y];
    /** What an action makes is not foreseen, but it is one step, and every lock that is still on the map holds. */
    const step = async (action) => {
      await action();
      const next = await shown();
      next.locked.forEach((point) => assert.equal(tileAt(next, point), tileAt(model.now, point)));
      assert.ok(model.now.locked.every((point) => point[0] >= width(next) || next.locked.some((own) => String(own) === String(point))));
      Object.assign(model, { past: [...model.past, model.now], now: next, future: [] });
    };
    const travel = async (button, from, to) => {
      assert.equal(await page.isEnabled(button), from.length > 0);
      if (from.length === 0) return;
      await solveBy(() => page.click(button));
      to.push(model.now);
      model.now = from.pop();
    };
    // Pins go in the north and locks in the south, so that the two never clash.
    const actions = {
      async pin() {
        await page.click("#tool-Pin");
        await page.click("#tile-1");
        const point = [roll(9), roll(3)];
        if (!model.now.text.includes(`[${point.join(", ")}]`)) await step(() => solveBy(() => drag(point)));
      },
      async lock() {
        const point = [roll(8), 6 + roll(3)];
        if (model.now.locked.some((own) => String(own) === `${point},0`)) return;
        await page.click("#tool-Lock");
        await step(() => drag(point).then(() => page.waitForFunction((count) => window.state.locked.length > count, model.now.locked.length)));
      },
      reroll: () => step(() => solveBy(() => page.click("#reroll"))),
      run: () => step(() => page.fill("#speed", "14").then(() => solveBy(() => page.click("#play")))),
      resize: () => step(() => enter("#size-0", String(10 + ((width(model.now) - 9 + roll(3)) % 4)))),
      undo: () => travel("#undo", model.past, model.future),
      undoAgain: () => travel("#undo", model.past, model.future),
      redo: () => travel("#redo", model.future, model.past),
      async save() {
        await save();
        model.saved = model.now;
        studio.command("verify", "level.toml", "level.map.json");
      },
      async reload() {
        await reload();
        Object.assign(model, { past: [], now: model.saved, future: [] });
      },
      export: async () => assert.deepEqual((await exportAs("csv")).trim().split(/[,\n]/), model.now.tiles),
    };
    const names = Object.keys(actions);
    const walk = [];
    while (walk.length < 60) {
      walk.push(names[roll(names.length)]);
      await actions[walk.at(-1)]();
      assert.deepEqual(await shown(), model.now, walk.join(", "));
    }
    assert.equal(new Set(walk).size, names.length);
  });
}

documentTest("a saved map opens cell for cell, though its seed gives another", async ({ page, studio, save, reload, shown, settled }) => {
  await save();
  const other = JSON.parse(studio.command("solve", "level.toml", "--seed", "9", "--json", "-o", "other.csv"));
  studio.put("level.map.json", JSON.stringify({ ...other, seed: 1 }));
  await reload();
  const { tiles, seed } = await shown();
  assert.deepEqual([tiles, seed], [studio.read("other.csv").trim().split(/[,\n]/), 1]);
  assert.ok(await page.isHidden("#unsaved"));

  studio.put("level.toml", `${LEVEL}constraints = [{ type = "never", tiles = "log" }]`);
  await reload();
  assert.match(await page.textContent("#notice"), /did not fit the problem/);
  studio.put("level.map.json", '{ "format": 99 }');
  await reload();
  assert.match(await page.textContent("#notice"), /cannot be opened.*99/s);
  await page.click("#save");
  await page.waitForSelector("#conflict");
  await settled();
  assert.equal(studio.read("level.map.json"), '{ "format": 99 }');
});

documentTest("erasing a lake gives back the map, and a pin on a lock says what it changes", async ({ page, solveBy, drag, shown }) => {
  const before = await shown();
  await page.click("#tile-2");
  await page.fill("#brush", "3");
  await page.click("#tool-Pin");
  await solveBy(() => drag([3, 4], [8, 4]));
  assert.notDeepEqual((await shown()).tiles, before.tiles);
  await page.click("#tool-Lock");
  await drag([0, 0]);
  await page.click("#tool-Erase");
  await solveBy(() => drag([3, 4], [8, 4]));
  assert.deepEqual((await shown()).tiles, before.tiles);
  for (const tool of ["Lock", "Pin"]) {
    await page.click(`#tool-${tool}`);
    await drag([3, 4], [8, 4]);
  }
  await page.waitForFunction(() => /\d+ of the locked cells had to change/.test(document.getElementById("notice").textContent));
});

documentTest("a half-typed size and a new name change no cell, and a smaller size says what it crops", async ({ page, solveBy, enter, drag, shown, save, reload }) => {
  await solveBy(() => page.click("#reroll"));
  await page.click("#tool-Lock");
  await drag([0, 7], [11, 7]);
  await save();
  await reload();
  const before = await shown();
  // The page's clock stands still, so that the two are one burst of typing on any machine.
  await page.evaluate(() => void (performance.now = () => 0));
  await solveBy(() => page.fill("#text", LEVEL.replace("12", "1")));
  await solveBy(() => page.fill("#text", LEVEL));
  assert.deepEqual(await shown(), before);
  assert.ok(await page.isHidden("#notice"));
  await page.click("#tile-1");
  await enter("#tile-name", "beach");
  assert.deepEqual((await shown()).tiles, before.tiles.map((tile) => (tile === "sand" ? "beach" : tile)));
  await enter("#size-0", "9");
  assert.match(await page.textContent("#notice"), /3 locked cells are beyond the new size/);
});

documentTest("changes on the disk are followed, until the page has a map of its own", async ({ page, studio, solveBy, shown, save }) => {
  await save();
  for (const width of ["14", "10"]) await solveBy(() => studio.put("level.toml", LEVEL.replace("12", width)));
  await solveBy(() => page.click("#reroll"));
  const own = await shown();
  studio.put("level.toml", LEVEL);
  await page.waitForSelector("#conflict");
  assert.deepEqual(await shown(), own);
});

documentTest("locks on a learned map hold at its edge as it grows, and through a run", async ({ page, solveBy, enter, drag, shown }) => {
  await enter("#size-0", "20");
  await enter("#size-1", "16");
  await page.click("#tool-Lock");
  await drag([19, 0], [19, 15]);
  const column = async (width) => (await shown()).tiles.filter((_, cell) => cell % width === 19);
  const locked = await column(20);
  await enter("#size-0", "26");
  assert.deepEqual(await column(26), locked);
  await page.fill("#speed", "14");
  for (const button of ["#reroll", "#play"]) {
    await solveBy(() => page.click(button));
    assert.deepEqual([await column(26), (await shown()).locked.length], [locked, 16]);
  }
}, {}, [join(examples, "village/village.tmx")]);

documentTest("each tab exports what it shows, and neither saves over the other unasked", async (first) => {
  const second = await openPage(browser, first.studio.address);
  await second.settled();
  await first.solveBy(() => first.page.fill("#seed", "7").then(() => first.page.press("#seed", "Tab")));
  await second.solveBy(() => second.page.click("#reroll"));
  assert.notDeepEqual(await first.tiles(), await second.tiles());
  for (const tab of [first, second]) assert.deepEqual((await tab.exportAs("csv")).trim().split(/[,\n]/), await tab.tiles());
  await first.save();
  await second.page.click("#save");
  await second.page.waitForSelector("#conflict");
  assert.equal(JSON.parse(first.studio.read("level.map.json")).seed, 7);
  await second.solveBy(() => second.page.click("#take-disk"));
  assert.deepEqual(await second.shown(), await first.shown());
  await second.page.close();
});

documentTest("Ctrl+S in a field saves what is typed there, and asks before it replaces a read-only file", async ({ page, studio }) => {
  await page.fill("#tile-weight", "7");
  await page.keyboard.press("Control+s");
  await until(() => /weight = 7/.test(studio.read("level.toml")));
  await page.waitForSelector("#unsaved", { state: "hidden" });
  chmodSync(join(studio.folder, "level.toml"), 0o444);
  await page.fill("#tile-weight", "8");
  await page.keyboard.press("Control+s");
  await page.waitForSelector("#conflict:has-text('level.toml is read-only')");
  assert.match(studio.read("level.toml"), /weight = 7/);
});

documentTest("unsaved changes are offered after a restart", async ({ page, studio, solveBy, enter, shown }) => {
  await solveBy(() => page.click("#reroll"));
  await enter("#size-0", "15");
  const before = await shown();
  await until(() => draftsIn(studio).some((name) => studio.read(name).includes("[15, 9]")));
  await studio.restart();
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  assert.equal((await (await download.createReadStream()).toArray()).join(""), before.text);

  const next = await openPage(browser, studio.address);
  await next.settled();
  assert.equal(await next.text(), LEVEL);
  await next.solveBy(() => next.page.click("#take-draft"));
  assert.deepEqual(await next.shown(), before);
  await next.save();
  await until(() => draftsIn(studio).length === 0);
  await next.page.close();
});
