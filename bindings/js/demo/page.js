// Draws the chunks that are in view, and asks the worker for the nearest one that is missing.

const CHUNK = 48;
const ZOOM = 6;
const SIDE = CHUNK * ZOOM;
const KEPT_CHUNKS = 400;
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const output = /** @type {HTMLOutputElement} */ (document.querySelector("output"));
const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
const worker = new Worker("worker.js", { type: "module" });
/** @type {Map<string, ImageBitmap>} */
const chunks = new Map();
const centre = { x: 0, y: 0 };
let isBusy = false;

function draw() {
  Object.assign(canvas, { width: innerWidth, height: innerHeight });
  context.imageSmoothingEnabled = false;
  const left = Math.round(centre.x - innerWidth / 2);
  const top = Math.round(centre.y - innerHeight / 2);
  const missing = [];
  for (let row = Math.floor(top / SIDE) - 1; (row - 1) * SIDE < top + innerHeight; row++) {
    for (let column = Math.floor(left / SIDE) - 1; (column - 1) * SIDE < left + innerWidth; column++) {
      const picture = chunks.get(`${column},${row}`);
      const distance = Math.hypot((column + 0.5) * SIDE - centre.x, (row + 0.5) * SIDE - centre.y);
      if (picture) context.drawImage(picture, column * SIDE - left, row * SIDE - top, SIDE, SIDE);
      else missing.push({ column, row, distance });
    }
  }
  output.value = `${Math.round(centre.x / ZOOM)}, ${Math.round(centre.y / ZOOM)}${missing.length ? " …" : ""}`;
  if (!isBusy && missing.length) {
    const { column, row } = missing.reduce((a, b) => (b.distance < a.distance ? b : a));
    worker.postMessage({ key: `${column},${row}`, at: [column * CHUNK, row * CHUNK], size: [CHUNK, CHUNK] });
    isBusy = true;
  }
}

/** @param {number} across @param {number} down */
function move(across, down) {
  centre.x += across;
  centre.y += down;
  draw();
}

worker.addEventListener("message", ({ data }) => {
  // A chunk that is dropped comes back the same when it is asked for again.
  if (chunks.size >= KEPT_CHUNKS) chunks.delete([...chunks.keys()][0]);
  chunks.set(data.key, data.picture);
  isBusy = false;
  draw();
});
canvas.addEventListener("pointermove", (event) => event.buttons && move(-event.movementX, -event.movementY));
onkeydown = ({ key }) => move(48 * (+(key === "ArrowRight") - +(key === "ArrowLeft")), 48 * (+(key === "ArrowDown") - +(key === "ArrowUp")));
onresize = draw;
draw();
