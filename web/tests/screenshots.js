// Takes the pictures of the studio that the docs show.

import { join } from "node:path";

import { examples, openPage, startBrowser, startStudio } from "./studio.js";

const browser = await startBrowser();

async function take(name, example, work) {
  const studio = await startStudio([join(examples, example)]);
  const own = await openPage(browser, studio.address);
  await own.settled();
  await work?.(own);
  await own.page.waitForTimeout(500);
  await own.page.screenshot({ path: join(examples, `../docs/gallery/${name}.png`) });
  studio.close();
}

await take("studio", "village.toml");
await take("studio-why", "hexmap.toml", async ({ page, change, drag }) => {
  await page.click("#tool-Pin");
  await change(() => drag([12, 10]));
  await page.click("#tile-5");
  await change(() => drag([15, 10]), "unsatisfiable");
  await page.waitForSelector("#suggestion-0");
});
await browser.close();
