// Takes the pictures of the studio that the docs show. With a folder, it saves every step of both journeys there too.

import { join } from "node:path";

import { fromModels, fromSheet } from "./journeys.js";
import { examples, openPage, startBrowser, startStudio } from "./studio.js";

const IN_DOCS = { "sheet-2-joined": "studio-slicer", "sheet-5-merged": "studio-sockets", "sheet-8-clash": "studio-why", "sheet-9-new-seed": "studio" };
const browser = await startBrowser();
for (const [name, journey] of Object.entries({ sheet: fromSheet, models: fromModels })) {
  const studio = await startStudio([]);
  const own = await openPage(browser, studio.address);
  const look = async (step) => {
    const shown = IN_DOCS[`${name}-${step}`];
    const paths = [shown && join(examples, `../docs/gallery/${shown}.png`), process.argv[2] && join(process.argv[2], `${name}-${step}.png`)];
    await own.page.waitForTimeout(500);
    // The folder is a temporary one, with a name that means nothing.
    await own.page.evaluate(() => document.querySelectorAll("#open-where, #notice").forEach((own) => (own.style.visibility = "hidden")));
    for (const path of paths.filter(Boolean)) await own.page.screenshot({ path });
  };
  await journey({ ...own, studio }, look).finally(() => studio.close());
}
await browser.close();
