// The time from the end of a brush stroke to the new picture on the canvas.
// Run `npm ci` in web/, and then: NUTWFC=target/release/nutwfc node benches/studio.mjs [PART OF A NAME]

import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { examples, openPage, startBrowser, startStudio } from "../web/tests/studio.js";

const STROKES = 21;
/** Each side of the grid, and the milliseconds that a stroke may take on it. */
const TARGETS = [[64, 50], [256, 100]];
/** Each example, and its brush. A pin is of the first tile, and terrain is of the last kind. */
const INPUTS = [
  ["islands.toml", "Pin"], ["tetrominoes.toml", "Pin"], ["pipes.toml", "Pin"], ["village.toml", "Pin"], ["dungeon.toml", "Pin"], ["hamlet", "Pin"],
  ["village/village.tsx", "Terrain"], ["village/village.tmx", "Terrain"], ["farmland.toml", "Terrain"],
];

/** In rising order. @param {string} input @param {string} tool @param {number} side @returns {Promise<number[]>} */
async function strokeTimes(input, tool, side) {
  const studio = await startStudio([join(copies, input)]);
  const { page, settled, change, drag, text } = await openPage(browser, studio.address);
  page.setDefaultTimeout(120_000);
  await settled();
  await change(async () => page.fill("#text", (await text()).replace(/^size = .*/m, `size = [${side}, ${side}]`)));
  await page.click(`#tool-${tool}`);
  if (tool === "Terrain") await page.locator("#palette button").last().click();
  const times = [];
  for (let stroke = 0; stroke < STROKES; stroke++) {
    const [x, y] = [stroke % 5, Math.floor(stroke / 5)].map((place) => ((6 + 11 * place) * side) / 64);
    await change(() => drag([x, y], [x + 2, y]));
    times.push(await page.evaluate(() => {
      const start = performance.getEntriesByName("stroke").at(-1).startTime;
      return performance.getEntriesByName("drawn").find(({ startTime }) => startTime > start).startTime - start;
    }));
  }
  await page.close();
  studio.close();
  return times.sort((a, b) => a - b);
}

// The studio keeps drafts beside the problem.
const copies = mkdtempSync(join(tmpdir(), "nutwfc-"));
cpSync(examples, copies, { recursive: true });
const browser = await startBrowser();
for (const [side, target] of TARGETS) {
  for (const [input, tool] of INPUTS.filter(([name]) => name.includes(process.argv[2] ?? ""))) {
    const times = await strokeTimes(input, tool, side);
    const [median, slowest] = [times[STROKES >> 1], times.at(-1)].map(Math.round);
    console.log(`| ${input} at ${side} | ${target} ms | ${median} ms (slowest ${slowest}) | ${median <= target ? "met" : "**missed**"} |`);
  }
}
await browser.close();
rmSync(copies, { recursive: true });
