// The packed package and its page, in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { test } from "node:test";

import { chromium } from "playwright-core";

import { command, examples, folder } from "./installed.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

test("the page scrolls through a world, and a problem is fetched with its files", async (context) => {
  const server = createServer(async ({ url }, response) => {
    const path = url.startsWith("/examples/") ? join(examples, "..", url) : join(folder, "node_modules/nutwfc", url);
    const body = await readFile(path).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(url)] ?? "application/octet-stream" }).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const browser = await chromium.launch({ executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim() });
  context.after(() => browser.close().then(() => server.close()));
  const page = await browser.newPage({ viewport: { width: 800, height: 500 } });
  await page.goto(`http://127.0.0.1:${server.address().port}/demo/index.html`);

  const settledAt = (place) => page.waitForFunction((place) => document.querySelector("output").value === place, place);
  const strip = (left) => page.evaluate((left) => [...document.querySelector("canvas").getContext("2d").getImageData(left, 250, 300, 1).data], left);
  await settledAt("0, 0");
  const before = await strip(480);
  if (process.env.NUTWFC_SCREENSHOT) await page.screenshot({ path: process.env.NUTWFC_SCREENSHOT });
  for (let step = 0; step < 10; step++) await page.keyboard.press("ArrowRight");
  await settledAt("80, 0");
  assert.deepEqual(await strip(0), before);
  assert.ok(new Set(await strip(500)).size > 4);

  const solved = await page.evaluate(async () => {
    const { Problem, init } = await import("/dist/index.js");
    await init();
    return (await Problem.load("/examples/village.toml")).solve({ seed: 1 }).toJson();
  });
  assert.ok(solved === command("solve", join(examples, "village.toml"), "--seed", "1", "--solver", "varisat"));
});
