// The studio's guards. Every request goes to the studio that the test has started, about files that it has made.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";

import { startStudio } from "./studio.js";

const learning = (file) => `size = [4, 4]\n[[learn.samples]]\nfile = '${file}'\n`;
const studio = await startStudio(["p.toml"], {
  "p.toml": learning("../named.txt"), "../named.txt": "ab\nba", "../secret.txt": "xy\nyx", "art/own.txt": "cd\ndc", "kept.png": "mine",
});
after(() => studio.close());
const { host, port, pathname } = new URL(studio.address);
let serial = 0;
const solve = (text) => studio.ask("solve", { serial: ++serial, text, seed: 1, mode: "reroll" });

function status(path, { headers = {}, body } = {}) {
  return new Promise((resolve, reject) => {
    const options = { host: "127.0.0.1", port, path, headers, method: body ? "POST" : "GET", agent: false };
    request(options, (response) => resolve(response.resume().statusCode)).on("error", reject).end(body);
  });
}

test("it listens on loopback alone, under a token of its own", async () => {
  assert.match(studio.address, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  const other = await startStudio([]);
  other.close();
  assert.notEqual(new URL(other.address).pathname, pathname);
  if (!existsSync("/proc/net/tcp")) return;
  const own = `:${Number(port).toString(16).toUpperCase().padStart(4, "0")}`;
  const listening = readFileSync("/proc/net/tcp", "utf8").split("\n").map((line) => line.trim().split(/ +/)).filter((row) => row[1]?.endsWith(own) && row[3] === "0A");
  assert.deepEqual(listening.map((row) => row[1]), [`0100007F${own}`]);
});

test("every request needs the token, our own host and no other origin", async () => {
  const body = '{"ask": "poll"}';
  assert.deepEqual([await status(pathname), await status(`${pathname}ask`, { body, headers: { origin: `http://${host}` } })], [200, 200]);
  for (const path of ["/", "/ask", "/studio/main.js", `/${"0".repeat(32)}/`, `${pathname.slice(0, -2)}/`, `/x${pathname}`]) {
    assert.deepEqual([await status(path), await status(`${path}ask`, { body })], [403, 403], path);
  }
  for (const headers of [{ host: `example.test:${port}` }, { host: "127.0.0.1" }, { origin: "http://example.test" }, { origin: "null" }]) {
    assert.equal(await status(`${pathname}ask`, { body, headers }), 403, JSON.stringify(headers));
  }
  for (const path of ["p.toml", "../secret.txt", "studio/../../p.toml"]) assert.equal(await status(pathname + path), 404);
});

test("the cookies of other programs on this address do not keep the page away", async () => {
  assert.equal(await status(pathname, { headers: { cookie: `theirs=${"x".repeat(200_000)}` } }), 200);
});

test("a request has a size limit, and a malformed one is an error", async () => {
  assert.equal(await status(`${pathname}ask`, { body: " ".repeat(9 << 20) }), 413);
  assert.match((await studio.ask("format-the-disk")).error.message, /malformed/);
});

test("it reads only the problem's folder and what the problem named at the start", async () => {
  symlinkSync(join(studio.folder, "../secret.txt"), join(studio.folder, "link.txt"));
  for (const file of ["../named.txt", "art/own.txt"]) assert.equal((await solve(learning(file))).frame.status, "solved");
  for (const file of ["../secret.txt", join(studio.folder, "../secret.txt"), "art/../../secret.txt", "link.txt", "../absent.txt"]) {
    const { fault, facts } = await solve(learning(file));
    assert.ok(!facts && fault.message.includes("no such file in the problem's folder"), file);
  }
});

test("it writes only the problem, its map and what is exported, and replaces nothing unasked", async () => {
  await solve(learning("art/own.txt"));
  const before = readdirSync(join(studio.folder, ".."), { recursive: true }).sort();
  for (const name of ["../out.png", join(studio.folder, "../out.png"), "art/out.png", ".profile.txt", "out.sh", "p.toml", "p.map.json", "link.txt", "png"]) {
    assert.ok((await studio.ask("export", { name, force: true })).error, name);
  }
  assert.deepEqual((await studio.ask("export", { name: "kept.png", force: false })).existing, ["kept.png"]);
  assert.deepEqual([studio.read("kept.png"), studio.read("../secret.txt")], ["mine", "xy\nyx"]);
  assert.equal((await studio.ask("save", { text: "# new", view: { seed: 1 }, seen: {}, force: true, path: "../other.toml" })).base, "# new");
  assert.deepEqual(readdirSync(join(studio.folder, ".."), { recursive: true }).sort(), [...before, join("work", "p.map.json")].sort());
});

test("a draft is named by a number, and is neither read nor written through a link", async () => {
  symlinkSync(join(studio.folder, "../secret.txt"), join(studio.folder, ".p.toml.draft-5"));
  assert.match((await studio.ask("keep-draft", { page: 5, draft: { text: "" }, view: { seed: 1 } })).error.message, /is a link/);
  assert.match((await studio.ask("load-draft", { of: 5 })).error.message, /is a link/);
  assert.match((await studio.ask("discard-draft", { of: "/../p.toml" })).error.message, /malformed/);
  assert.equal(studio.read("../secret.txt"), "xy\nyx");
});

const opening = (step, fields) => studio.ask("opening", { step, ...fields });
const send = (name, text, offset = 0) => opening("send", { name, offset, part: Buffer.from(text).toString("base64") });
const importAs = (name, source = "a.txt", is_sent = true) => opening("import", { is_sent, import: { name, source, way: "sample", force: true } });
const everything = () => readdirSync(join(studio.folder, ".."), { recursive: true }).sort();

test("what is sent is art with a plain name, within a stated limit", async () => {
  const { mostBytes, mostFiles } = await opening("begin");
  assert.deepEqual([mostBytes, mostFiles], [256 << 20, 5000]);
  for (const name of ["../a.png", "/a.png", "a/../../b.png", "a\\b.png", "c:a.png", ".git/a.png", "a//b.png", "run.sh", "Cargo.toml", "a.html"]) {
    assert.match((await send(name, "x")).error.message, /not taken/, name);
  }
  assert.match((await send("a.png", "x", 5)).error.message, /missing/);
});

test("what is sent is written only into a new folder that the user has named", async () => {
  await opening("begin");
  await send("a.txt", "ab\n");
  await send("a.txt", "ba\n", 3);
  await send("bad.png", "no picture");
  const before = everything();
  for (const name of ["art", "p", "../out", "a/b", ".hidden", ""]) assert.ok((await importAs(name)).error, name);
  for (const [source, isSent] of [["bad.png", true], ["../../secret.txt", true], ["../secret.txt", false], ["link.txt", false]]) {
    assert.ok((await importAs("new", source, isSent)).error, source);
  }
  assert.deepEqual(everything(), before);
  assert.equal((await importAs("new")).problem, "new.toml");
  assert.deepEqual(everything(), [...before, ...["new", "new.toml", "new/a.txt", "new/bad.png"].map((name) => join("work", name))].sort());
  assert.equal(studio.read("new/a.txt"), "ab\nba\n");
});

test("another problem must be in the folder, and may read no more than the first", async () => {
  studio.put("../outer.toml", learning("secret.txt"));
  studio.put("greedy.toml", learning("../secret.txt"));
  symlinkSync(join(studio.folder, "../outer.toml"), join(studio.folder, "linked.toml"));
  for (const problem of ["../outer.toml", "linked.toml", "kept.png", "absent.toml"]) assert.match((await studio.ask("open", { problem })).error.message, /no problem/);
  const { fault } = await studio.ask("solve", { problem: "greedy.toml", serial: ++serial, text: studio.read("greedy.toml"), seed: 1, mode: "reroll" });
  assert.match(fault.message, /no such file in the problem's folder/);
});

test("it never runs a command", async () => {
  const command = "touch ran";
  const order = { serial: ++serial, text: learning("art/own.txt"), seed: 1, mode: "reroll", solver: command, solver_command: command };
  assert.equal((await studio.ask("solve", order)).frame.status, "solved");
  assert.match((await solve(`solver_command = '${command}'\n${order.text}`)).fault.message, /unknown key/);
  assert.ok(!existsSync(join(studio.folder, "ran")));
});
