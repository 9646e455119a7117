// A stroke on a large map, through the server alone.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import { examples, startStudio } from "./studio.js";

const SIDE = 96;
const namesIn = ({ frame: { scene } }) => scene.cells.map((look) => scene.looks[look]?.name);

async function editor(context, words, files) {
  const studio = await startStudio(words, files);
  context.after(() => studio.close());
  let { text } = (await studio.ask("open")).document;
  let serial = 0;
  let map;
  const solve = async (edits, fields) => {
    ({ text } = await studio.ask("edit", { text, edits }));
    const reply = await studio.ask("solve", { serial: ++serial, text, seed: 1, mode: "keep", map, ...fields });
    map = reply.frame?.map ?? map;
    return reply;
  };
  return { studio, solve };
}

const pin = (tiles, cells) => ({ op: "push", path: ["constraints"], value: { type: "only", tiles, region: { cells } } });

for (const name of ["islands.toml", "village/village.tsx", "farmland.toml", "tetrominoes.toml"]) {
  test(`two spots change only their surroundings, and a lock beside one holds: ${name}`, async (context) => {
    const { solve } = await editor(context, [join(examples, name)]);
    const first = await solve([{ op: "set", path: ["size"], value: [SIDE, SIDE] }, { op: "set", path: ["polish"], value: 0 }]);
    const tiles = first.facts.terrains.at(-1)?.tiles ?? first.facts.tiles[0].name;
    const spots = [[30, 20], [70, 75]];
    const locked = [[39, 20, 0]];
    const second = await solve([pin(tiles, spots.flatMap(([x, y]) => [[x, y], [x + 1, y]]))], { locked });
    const [before, now] = [first, second].map(namesIn);
    const changed = [...before.keys()].filter((cell) => before[cell] !== now[cell]);
    const isNear = (cell) => spots.some(([x, y]) => Math.abs((cell % SIDE) - x) < 16 && Math.abs(Math.floor(cell / SIDE) - y) < 16);
    assert.ok(changed.length > 0 && changed.every(isNear) && !changed.includes(39 + SIDE * 20), `${changed.length} changed`);
  });
}

test("a constraint on the whole map holds through a stroke, and a file that changes is read again", async (context) => {
  const problem = `size = [${SIDE}, ${SIDE}]\nperiodic = ["x"]\nlearn.samples = [{ file = "s.txt" }]\nconstraints = [{ type = "count", tiles = "b", min = 50, max = 50 }]`;
  const { studio, solve } = await editor(context, ["p.toml"], { "p.toml": problem, "s.txt": "aaa\naba\naaa" });
  const free = namesIn(await solve([])).findIndex((name, cell) => cell % SIDE === 0 && cell > 9 * SIDE && name === "a");
  const pinned = namesIn(await solve([pin("b", [[0, free / SIDE]])]));
  assert.deepEqual([pinned[free], pinned.filter((name) => name === "b").length], ["b", 50]);
  studio.put("s.txt", "aaaaa\nabaca\naaaaa");
  assert.deepEqual((await solve([pin("a", [[5, 0]])])).facts.tiles.map(({ name }) => name), ["a", "b", "c"]);
});

test("an assembly is held to the cap on cells", async (context) => {
  const component = (name, size, origin) => `{ name = "${name}", origin = [${origin}], problem = { size = [${size}], tiles = [{ name = "t" }] } }`;
  const { solve } = await editor(context, ["p.toml"], { "p.toml": `components = [${component("a", "1500, 1500", "0, 0, 0")}]` });
  assert.match((await solve([])).fault.message, /shows up to 1048576 cells/);
});
