// A studio in a folder of its own, and a page of it in Chromium. NUTWFC names the binary, if it is not on the path.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

const binary = process.env.NUTWFC ?? "nutwfc";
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
  const child = spawn(binary, ["studio", "--no-open", ...words], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  const [address] = await once(createInterface(child.stdout), "line");
  return {
    address, folder, put,
    read: (name) => readFileSync(join(folder, name), "utf8"),
    command: (...own) => execFileSync(binary, own, { cwd: folder, encoding: "utf8", stdio: "pipe" }),
    ask: async (ask, fields) => (await fetch(`${address}ask`, { method: "POST", body: JSON.stringify({ ask, ...fields }) })).json(),
    close() {
      child.kill("SIGKILL");
      rmSync(root, { recursive: true });
    },
  };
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
  await page.goto(address);
  await page.evaluate(async () => Object.assign(window, await import("./studio/state.js"), await import("./studio/stage.js")));
  const at = (x, y) => page.evaluate(([x, y]) => {
    const [middle, box] = [window.view.locate(x + window.view.scene.size[0] * y), window.view.canvas.getBoundingClientRect()];
    return [box.x + middle.x, box.y + middle.y];
  }, [x, y]);
  const settled = (status = "solved") => page.waitForFunction((status) =>
    !window.state.isSolving && (window.state.frame?.status ?? (window.state.fault && "error")) === status, status);
  /** Does something that changes the text, and waits for what comes of it. */
  const change = async (action, status) => {
    const before = await page.inputValue("#text");
    await action();
    await page.waitForFunction((before) => window.state.text !== before, before);
    await settled(status);
  };
  return {
    page, errors, settled, change,
    click: (selector, status) => change(() => page.click(selector), status),
    enter: (selector, text, status) => change(() => page.fill(selector, text).then(() => page.press(selector, "Tab")), status),
    text: () => page.inputValue("#text"),
    /** The name of each cell's tile. */
    tiles: () => page.evaluate(() => window.view.scene.cells.map((look) => window.view.scene.looks[look]?.name)),
    async drag(from, to = from) {
      await page.mouse.move(...(await at(...from)));
      await page.mouse.down();
      await page.mouse.move(...(await at(...to)));
      await page.mouse.up();
    },
  };
}
