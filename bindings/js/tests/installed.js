// The packed package, installed in a folder of its own outside the checkout.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const source = fileURLToPath(new URL("..", import.meta.url));
export const examples = join(source, "../../examples");
export const folder = mkdtempSync(join(tmpdir(), "nutwfc-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const npm = (...words) => execFileSync("npm", ["--silent", ...words], { cwd: folder, encoding: "utf8" }).trim();
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
npm("install", "--offline", "--no-audit", `./${npm("pack", source)}`);
writeFileSync(join(folder, "entry.js"), 'export * from "nutwfc";');

export const nutwfc = await import(pathToFileURL(join(folder, "entry.js")));
await nutwfc.init();

/** What the command prints. NUTWFC names it, if it is not on the path. */
export function command(...words) {
  return execFileSync(process.env.NUTWFC ?? "nutwfc", [...words, "--json"], { encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" });
}
