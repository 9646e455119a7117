// Makes the windows of one endless world, away from the page's thread.

import { Problem, init } from "../dist/index.js";

const islands = {
  size: [8, 8],
  tiles: [
    { name: "sea", symbol: "~", color: "#2d6fa8" },
    { name: "shallows", symbol: "-", color: "#5aa7d4" },
    { name: "sand", symbol: ".", color: "#e8d9a0" },
    { name: "grass", symbol: ",", color: "#79b455" },
    { name: "wood", symbol: "T", color: "#33753e" },
  ],
  learn: {
    kernel: [3, 3],
    symmetry: 8,
    periodic: ["x", "y"],
    samples: [{
      text: `
        ~~~~~~~~~~~~~~~~~~~~
        ~~~~-------~~~~~~~~~
        ~~~--.....----~~~~~~
        ~~--..,,,....---~~~~
        ~~-..,,,,,,,...--~~~
        ~--.,,,TT,,,,,..-~~~
        ~-..,,TTTT,,,,,.--~~
        ~-.,,,TTTTT,,,,..-~~
        ~-.,,,,TTTT,,,,,.-~~
        ~-..,,,,TT,,,,,..-~~
        ~--..,,,,,,,,...--~~
        ~~--...,,,....---~~~
        ~~~---.....----~~~~~
        ~~~~~-------~~~~~~~~
        ~~~~~~~~~~~~~~~~~~~~
        ~~~~~~~~~~~~~~~~~~~~`,
    }],
  },
};
const world = init().then(() => Problem.from(islands).world({ seed: 7 }));

onmessage = async ({ data: { key, at, size } }) => {
  const chunk = (await world).window(at, size);
  const picture = await createImageBitmap(new Blob([chunk.toBytes("png", 1)]));
  chunk.free();
  postMessage({ key, picture }, { transfer: [picture] });
};
