// A graph: its nodes in rows if it asks for that, and otherwise round a circle, with their edges.

import { over, pack } from "./scene.js";

/**
 * Draws straight on the canvas, and gives where the nodes lie.
 * @param {import("./scene.js").Shot} shot
 * @param {CanvasRenderingContext2D} context
 * @returns {import("./scene.js").Locator}
 */
export function drawGraph(shot, context) {
  const { scene: { graph, cells }, width, height, camera, owners } = shot;
  const columns = Math.min(graph?.columns ?? 0, cells.length);
  const radius = Math.max(2, cells.length * 0.26);
  const span = columns ? [columns, Math.ceil(cells.length / columns)] : [2 * radius + 2.4, 2 * radius + 2.4];
  const size = 0.95 * camera.zoom * Math.min(width / span[0], height / span[1]);
  /** @type {import("./scene.js").Locator} */
  const locate = (node) => {
    const angle = (2 * Math.PI * node) / cells.length;
    const [x, y] = columns
      ? [(node % columns) + (1 - span[0]) / 2, Math.floor(node / columns) + (1 - span[1]) / 2]
      : [radius * Math.sin(angle), -radius * Math.cos(angle)];
    return { x: width / 2 + camera.pan[0] + x * size, y: height / 2 + camera.pan[1] + y * size, size };
  };
  Object.assign(context, { strokeStyle: "#8890a0", lineWidth: 1.5, textAlign: "center", textBaseline: "middle" });
  context.beginPath();
  for (const [from, to] of columns ? [] : (graph?.edges ?? []).map((edge) => edge.map(locate))) {
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
  }
  context.stroke();
  cells.forEach((_, node) => {
    const [{ x, y }, look, half] = [locate(node), shot.lookAt(node), size * (columns ? 0.47 : 0.42)];
    const color = over(over(shot.paper || pack([200, 204, 212]), look ? pack(look.color) : 0), shot.tintAt(node));
    const [red, green, blue] = [0, 8, 16].map((shift) => (color >> shift) & 255);
    context.fillStyle = `rgb(${red} ${green} ${blue})`;
    context.beginPath();
    context.roundRect(x - half, y - half, 2 * half, 2 * half, columns ? size / 12 : half);
    context.fill();
    Object.assign(context, { fillStyle: 3 * red + 6 * green + blue < 1100 ? "#fff" : "#20232a", font: `${size / 2.2}px system-ui, sans-serif` });
    if (size > 12) context.fillText(look?.symbol ?? "", x, y);
    Object.assign(context, { fillStyle: "#8890a0", font: "12px system-ui, sans-serif" });
    if (!columns && size > 20) context.fillText(graph?.nodes[node] ?? "", x, y + (y > height / 2 + camera.pan[1] ? 1 : -1) * (half + 10));
    for (let row = Math.max(0, Math.round(y - half)); row < Math.min(height, y + half) && x + half > 0 && x - half < width; row++) {
      owners.fill(node, row * width + Math.max(0, Math.round(x - half)), row * width + Math.min(width, Math.round(x + half)));
    }
  });
  return locate;
}
