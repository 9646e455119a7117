// The studio gives the command line's result, for the same input, seed and options.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import { examples, openPage, startBrowser, startStudio } from "./studio.js";

test("an option from the form gives what its flag does", async (context) => {
  const map = join(examples, "village/village.tmx");
  const studio = await startStudio([map]);
  const browser = await startBrowser();
  context.after(() => (studio.close(), browser.close()));
  const { page, settled, exportAs, errors } = await openPage(browser, studio.address);
  const exported = () => settled().then(() => exportAs("json"));
  assert.ok((await exported()) === studio.command("solve", map, "--seed", "1", "--json"));
  await page.click("#options");
  await page.selectOption("#option-order", "spiral");
  await page.click("#options-done");
  assert.ok((await exported()) === studio.command("solve", map, "--seed", "1", "--order", "spiral", "--json"));
  assert.deepEqual(errors, []);
});
