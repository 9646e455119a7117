// A studio in a folder of its own, and a page of it in Chromium. NUTWFC names the binary, if it is not on the path.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

const binary = process.env.NUTWFC ?? "nutwfc";
let exportCount = 0;
export const examples = fileURLToPath(new URL("../../examples", import.meta.url));

/** `files` are put in its folder first. `close` ends it. */
export async function startStudio(words, files = {}) {
  const root = mkdtempSync(join(tmpdir(), "nutwfc-"));
  const folder = join(root, "work");
  const put = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  };
  mkdirSync(folder);
  Object.entries(files).forEach(([name, content]) => put(name, content));
  let child;
  const start = async () => {
    child = spawn(binary, ["studio", "--no-open", ...words], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
    const { value: address } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
    if (!address) throw new Error(`nutwfc studio ${words.join(" ")} did not start`);
    return address;
  };
  const studio = {
    address: await start(), folder, put,
    async restart() {
      child.kill("SIGKILL");
      await once(child, "exit");
      studio.address = await start();
    },
    read: (name) => readFileSync(join(folder, name), "utf8"),
    command: (...own) => execFileSync(binary, own, { cwd: folder, encoding: "utf8", stdio: "pipe" }),
    ask: async (ask, fields) => (await fetch(`${studio.address}ask`, { method: "POST", body: JSON.stringify({ ask, ...fields }) })).json(),
    close() {
      child.kill("SIGKILL");
      rmSync(root, { recursive: true, maxRetries: 3 });
    },
  };
  return studio;
}

/** Gives a function like `test`, for a page of a new studio that must throw nothing. */
export function studioTests(browser) {
  return (name, words, files, work) => test(name, async (context) => {
    const studio = await startStudio(words, files);
    context.after(() => studio.close());
    const own = await openPage(browser, studio.address);
    await work({ ...own, studio, context });
    assert.deepEqual(own.errors, []);
    await own.page.close();
  });
}

export function startBrowser() {
  return chromium.launch({ executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim() });
}

/** A page on a laptop's screen, with ways to ask what it shows. `errors` gathers what it throws. */
export async function openPage(browser, address) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 700 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.setDefaultTimeout(20_000);
  page.on("dialog", (dialog) => dialog.accept());
  const expose = () => page.evaluate(async () => void Object.assign(window, await import("./studio/state.js"), await import("./studio/stage.js")));
  await page.goto(address);
  await expose();
  /** Where a cell is on the screen, once the canvas has followed any change of its size. */
  const at = (x, y, z = 0) => page.evaluate(([x, y, z]) => {
    const [width, height] = window.view.scene.size;
    window.view.draw();
    const middle = window.view.locate(x + width * (y + height * z));
    const box = window.view.canvas.getBoundingClientRect();
    return [box.x + middle.x, box.y + middle.y];
  }, [x, y, z]);
  const settled = (status = "solved") => page.waitForFunction((status) =>
    !window.state.isSolving && !window.state.isMakingRoom && (window.state.frame?.status ?? (window.state.fault && "error")) === status, status);
  /** Does something that changes the text, and waits for what comes of it. */
  const change = async (action, status) => {
    const before = await page.inputValue("#text");
    await action();
    await page.waitForFunction((before) => window.state.text !== before, before);
    await settled(status);
  };
  /** Does something that begins a solve, and waits for its end. */
  const solveBy = async (action) => {
    await page.evaluate(() => void (window.lastRequest = window.state.request));
    await action();
    await page.waitForFunction(() => window.state.request !== window.lastRequest);
    await settled();
  };
  /** The name of each cell's tile. */
  const tiles = () => page.evaluate(() => window.view.scene.cells.map((look) => window.view.scene.looks[look]?.name));
  const ready = () => expose().then(() => settled());
  return {
    page, errors, at, settled, change, solveBy, tiles,
    /** The whole document. */
    shown: async () => ({ ...(await page.evaluate(() => (({ text, seed, locked }) => ({ text, seed, locked }))(window.state))), tiles: await tiles() }),
    reload: () => page.reload().then(ready),
    /** Presses Open in its dialog, and waits for the new problem's map. */
    async open(selector = "#open-go") {
      await Promise.all([page.waitForEvent("load"), page.click(selector)]);
      await ready();
    },
    /** Drops files on the page. `files` has the bytes for each name. */
    drop: (files) => page.evaluate((files) => {
      const dataTransfer = new DataTransfer();
      files.forEach(([name, bytes]) => dataTransfer.items.add(new File([Uint8Array.from(bytes)], name)));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, Object.entries(files).map(([name, bytes]) => [name, [...Buffer.from(bytes)]])),
    async save() {
      await Promise.all([page.waitForResponse((reply) => reply.request().postData()?.includes('"ask":"save"')), page.click("#save")]);
      await page.waitForSelector("#unsaved", { state: "hidden" });
    },
    /** Gives the text of the file, which has a name of its own. */
    async exportAs(format) {
      const name = `export-${++exportCount}`;
      await page.click("#export");
      await page.fill("#export-name", name);
      await page.selectOption("#export-format", format);
      await page.click("#export-go");
      await page.waitForSelector("#dialog", { state: "hidden" });
      return readFileSync(join(dirname(await page.evaluate(() => window.state.path)), `${name}.${format}`), "utf8");
    },
    click: (selector, status) => change(() => page.click(selector), status),
    enter: (selector, text, status) => change(() => page.fill(selector, text).then(() => page.press(selector, "Tab")), status),
    text: () => page.inputValue("#text"),
    async drag(from, to = from) {
      await page.mouse.move(...(await at(...from)));
      await page.mouse.down();
      await page.mouse.move(...(await at(...to)));
      await page.mouse.up();
    },
  };
}
