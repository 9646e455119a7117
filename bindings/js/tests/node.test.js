import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Object3D, Vector3 } from "three";

import { command, examples, folder, nutwfc, source } from "./installed.js";

const { Problem, NutwfcError } = nutwfc;
const CHESTS = { size: [8, 8], tiles: [{ name: "floor" }, { name: "chest" }], forbid: [{ a: "chest", b: "chest" }] };

test("the README's example runs, and its types hold for a user", () => {
  const example = readFileSync(join(source, "README.md"), "utf8").match(/```js\n([^]*?)```/)[1];
  writeFileSync(join(folder, "example.js"), example);
  writeFileSync(join(folder, "typed.ts"), example);
  assert.match(execFileSync("node", ["example.js"], { cwd: folder, encoding: "utf8" }), /281n\n4096/);
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "typed.ts"];
  execFileSync(join(source, "node_modules/.bin/tsc"), flags, { cwd: folder, stdio: "inherit" });
});

for (const name of ["forest.toml", "maze.toml", "house.toml", "islands.toml", "dungeon.toml", "village/village.tmx"]) {
  test(`${name} gives the command line's result`, async () => {
    const result = (await Problem.load(join(examples, name))).solve({ seed: 1 });
    assert.ok(result.toJson() === command("solve", join(examples, name), "--seed", "1", "--solver", "varisat"));
  });
}

test("a layered map is the command line's", async () => {
  const path = join(examples, "farmland/farmland.tmx");
  const result = (await Problem.load(path, { layered: true })).solve({ seed: 1 });
  assert.ok(result.toJson() === command("solve", path, "--layered", "--seed", "1", "--solver", "varisat"));
});

test("a window is the command line's", async () => {
  const path = join(examples, "islands.toml");
  const chunk = (await Problem.load(path)).world({ seed: 7 }).window([-(2 ** 40), 5], [40, 30]);
  assert.ok(chunk.toJson() === command("chunk", path, "--seed", "7", "--at", `${-(2 ** 40)},5`, "--size", "40x30"));
  assert.deepEqual(chunk.placements()[41].origin, [1 - 2 ** 40, 6, 0]);
});

test("a saved world opens, and is prepared a little at a time", async () => {
  const path = join(examples, "islands.toml");
  const problem = await Problem.load(path);
  const file = join(folder, "world.json");
  const expected = command("chunk", path, "--at", "40,40", "--size", "9x9", "--save-world", file);
  const saved = readFileSync(file, "utf8");
  const world = problem.world({ world: saved });
  let calls = 1;
  while (!world.prepare([40, 40], [9, 9], 0)) assert.ok(++calls < 100_000);
  assert.ok(calls > 1);
  assert.ok(world.window([40, 40], [9, 9]).toJson() === expected);
  assert.equal(world.toJson(), saved);
  assert.throws(() => world.prepare([0, 0], [9, 9], -1), /seconds/);
});

test("samples come from memory, and results go to any format", () => {
  const files = {
    "stripes.csv": { width: 2, height: 3, tiles: [7, 9, 7, 9, 7, 9] },
    "dots.png": { width: 2, height: 1, data: new Uint8ClampedArray([255, 0, 0, 255, 0, 0, 255, 255]) },
  };
  const result = Problem.open("stripes.csv", { files, size: [6, 2], periodic: true }).solve();
  assert.match(Array.from(result.tiles(), (tile) => result.names[tile]).join(""), /^((79){6}|(97){6})$/);
  const dots = Problem.open("dots.png", { files, size: [4, 1], kernel: "none", periodicSample: true }).solve();
  assert.deepEqual(dots.names, ["#ff0000", "#0000ff"]);
  for (const format of ["png", "txt", "csv", "vox", "glb", "tmx", "tmj", "gif", "html"]) assert.ok(result.toBytes(format).length > 10);
  assert.ok(result.toFiles("map.tmx").size > 1);
});

test("an error keeps its file, line and key", async () => {
  const place = { kind: "input", file: "problem.toml", line: 4, key: "tiles[0].weight" };
  assert.throws(() => Problem.from("size = [2, 2]\n[[tiles]]\nname = 'a'\nweight = -1"), place);
  assert.throws(() => Problem.from(CHESTS).solve({ sead: 1 }), /did you mean "seed"/);
  assert.throws(() => Problem.open("cut.vox", { files: { "cut.vox": "VOX \x96\0\0\0MAIN" } }), NutwfcError);
  await assert.rejects(Problem.load("missing.toml"), { kind: "io" });
});

test("check, count, timeouts and sessions", async () => {
  const report = (await Problem.load(join(examples, "patio.toml"), { size: [10, 7] })).check();
  assert.deepEqual(report.details.conflict, ["constraints[0]", "constraints[2]", "forbid[0]"]);
  assert.deepEqual(Problem.from(CHESTS, { size: [12, 12] }).count(), { count: 162481813349792588536582997n, exact: true });
  assert.equal(Problem.from(CHESTS, { size: [60, 60] }).count({ timeout: 0.05 }).exact, false);
  const session = Problem.from(CHESTS).session({ seed: 1, engine: "sat" });
  const pins = [session.pin([3, 3], "chest"), session.place([4, 3], "chest")];
  assert.deepEqual(session.solve().details.clash, pins);
  assert.ok(session.retract(pins[1]) && session.ban([0, 0], "floor"));
  const tiles = session.solve().tiles();
  assert.deepEqual([tiles[0], tiles[3 + 8 * 3]], [1, 1]);
});

test("every question gives the command line's answer", async () => {
  const path = join(examples, "village/village.tmx");
  const problem = await Problem.load(path, { size: [12, 10] });
  const level = problem.solve({ seed: 2 });
  const saved = join(folder, "level.json");
  writeFileSync(saved, level.toJson());
  const cases = [
    ["check", { tiles: true }, ["--tiles", "--solver", "varisat"]],
    ["count", { limit: 5 }, ["--limit", "5"]],
    ["info", {}, []],
    ["verify", { answer: level }, [saved]],
    ["solve", { seed: 1, noSteering: true }, ["--seed", "1", "--no-steering", "--solver", "varisat"]],
    ["solve", { seed: 1, from: level, redo: ["2,2..8,8"] }, ["--seed", "1", "--from", saved, "--redo", "2,2..8,8", "--solver", "varisat"]],
  ];
  for (const [question, options, flags] of cases) {
    assert.ok(problem.ask(question, options).toJson() === command(question, path, "--size", "12x10", ...flags), question);
  }
  assert.throws(() => Problem.from(CHESTS, { maxCells: 10 }), /`maxCells`/);
});

test("a solve in steps gives the same result", async () => {
  const path = join(examples, "village.toml");
  const solving = (await Problem.load(path)).begin({ seed: 2 });
  let frames = 0;
  let result;
  while (!(result = solving.advance(1000))) frames += 1;
  assert.ok(frames > 5 && solving.progress === 1);
  assert.ok(result.toJson() === command("solve", path, "--seed", "2", "--solver", "varisat"));
});

test("each placement says how it is turned", () => {
  const tiles = [{ name: "step", rotations: "z", sockets: { up: "newel", down: "newel" } }];
  const constraints = [{ type: "place", tile: "step", at: [0, 0] }];
  const result = Problem.from({ size: [1, 1, 4], sockets: { newel: { twist: 90 } }, tiles, constraints }).solve();
  assert.deepEqual([...result.turns()], [0, 90, 180, 270]);
  const { angle, mirrored, matrix, position } = result.placements()[1];
  assert.deepEqual([angle, mirrored, position], [90, false, [0.5, 0.5, 1]]);
  assert.deepEqual([matrix, nutwfc.turnMatrix(90)[1]], [nutwfc.turnMatrix(90), [1, 0, 0]]);
});

test("the manual's lines for three.js put a lopsided model on its cells, in all 48 orientations", () => {
  const lines = readFileSync(join(source, "../../docs/placing.md"), "utf8").match(/```js\n([^]*?)```/)[1];
  const place = new Function("placed", "model", lines);
  const shape = ["####\n#...", ".#..\n...."];
  // The middles of those cells in glTF's axes, from the middle of the bottom of their box.
  const corners = [[0, 0, 0], [1, 0, 0], [2, 0, 0], [3, 0, 0], [0, 1, 0], [1, 0, 1]];
  const points = corners.map(([x, y, z]) => new Vector3(x - 1.5, z + 0.5, y - 0.5));
  const tiles = [{ name: "odd", shape, rotations: "all", mirror: true }, { name: "air" }];
  for (let orientation = 0; orientation < 48; orientation++) {
    const constraints = [{ type: "place", tile: "odd", at: [1, 0, 0], orientation }, { type: "count", tiles: "odd", max: 1 }];
    const placed = Problem.from({ size: [5, 4, 4], tiles, constraints }).solve().placements().find((own) => own.tile === "odd");
    const model = new Object3D();
    place(placed, model);
    const landings = points.map((point) => point.clone().applyMatrix4(model.matrix)).map(({ x, y, z }) => String([x, z, y].map(Math.floor)));
    assert.deepEqual(landings.sort(), placed.cells.map(String).sort());
  }
});
