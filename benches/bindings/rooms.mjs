// Prints the seconds from a problem's file to its array, at 256x256, for a seed. Node first runs a module with a quick
// compiler, and optimises what is hot, so another seed goes before the one that is timed.

import { Problem, init } from "../../bindings/js/dist/index.js";

const [path, seed] = process.argv.slice(2);
const solve = async (seed) => (await Problem.load(path, { size: [256, 256] })).solve({ seed }).tiles();
await init();
await solve(1000);
const start = performance.now();
await solve(Number(seed));
console.log((performance.now() - start) / 1000);
