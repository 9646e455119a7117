// The time from the end of a brush stroke to the new picture on the canvas, on levels of 64x64.
// Run `npm ci` in web/, and then: NUTWFC=target/release/nutwfc node benches/studio.mjs

import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { examples, openPage, startBrowser, startStudio } from "../web/tests/studio.js";

const STROKES = 21;
const TARGET_MILLISECONDS = 50;
// The studio keeps drafts beside the problem.
const copies = mkdtempSync(join(tmpdir(), "nutwfc-"));
cpSync(examples, copies, { recursive: true });
const browser = await startBrowser();
for (const name of ["islands", "tetrominoes", "pipes", "village", "dungeon"]) {
  const studio = await startStudio([join(copies, `${name}.toml`)]);
  const { page, settled, change, drag, text } = await openPage(browser, studio.address);
  await settled();
  await change(async () => page.fill("#text", (await text()).replace(/^size = .*/m, "size = [64, 64]")));
  await page.click("#tool-Pin");
  const times = [];
  for (let stroke = 0; stroke < STROKES; stroke++) {
    const [x, y] = [6 + 11 * (stroke % 5), 6 + 11 * Math.floor(stroke / 5)];
    await change(() => drag([x, y], [x + 2, y]));
    times.push(await page.evaluate(() => {
      const start = performance.getEntriesByName("stroke").at(-1).startTime;
      return performance.getEntriesByName("drawn").find(({ startTime }) => startTime > start).startTime - start;
    }));
  }
  times.sort((a, b) => a - b);
  const [median, slowest] = [times[STROKES >> 1], times.at(-1)].map(Math.round);
  console.log(`| ${name} | ${TARGET_MILLISECONDS} ms | ${median} ms (slowest ${slowest}) | ${median <= TARGET_MILLISECONDS ? "met" : "**missed**"} |`);
  await page.close();
  studio.close();
}
await browser.close();
rmSync(copies, { recursive: true });
