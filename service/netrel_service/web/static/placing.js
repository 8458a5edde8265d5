// Where each node is drawn: at its coordinates, among its neighbours, or by a layout.

import { counted } from "./format.js";
import { otherEnd } from "./graph.js";
import { bounds, layOut } from "./layout.js";

const GOLDEN_ANGLE = 2.39996;
const SMOOTHING_ROUNDS = 30;

/** Give every node an `x` and a `y` (which grows downwards), and say what the drawing shows. */
export function place(graph, places) {
  const points = new Map(Object.entries(places?.points ?? {}));
  const known = graph.nodes.filter((node) => points.has(node.id));
  const project =
    places?.kind === "degrees" ? mercator([...points.values(), ...places.backdrop]) : ([x, y]) => [x, -y];
  for (const node of known) [node.x, node.y] = project(points.get(node.id));
  const box = bounds(known);
  if (known.length < graph.nodes.length / 2 || !(box.width || box.height)) {
    layOut(graph.nodes);
    return `A schematic layout: ${known.length ? "too few" : "no"} nodes have coordinates.`;
  }
  const missing = graph.nodes.filter((node) => !points.has(node.id));
  guess(known, missing, box);
  graph.backdrop = places.backdrop.map(project).map(([x, y]) => ({ x, y }));
  const shapes = new Map(Object.entries(places.shapes));
  for (const link of graph.links)
    if (shapes.has(link.id)) link.path = pathOf(link, shapes.get(link.id), project);
  const straight = shapes.size
    ? "Links follow their routes, where the file has them."
    : "Links are drawn straight.";
  return missing.length
    ? `${straight} Placed by guess, for lack of coordinates: ${counted(missing.length, "node")}.`
    : straight;
}

/** From the link's first end to its second, whichever way its shape runs. */
function pathOf({ ends: [first, last] }, shape, project) {
  const points = Array.from({ length: shape.length / 2 }, (_, at) => {
    const [x, y] = project(shape.slice(2 * at, 2 * at + 2));
    return { x, y };
  });
  const gap = (point) => Math.hypot(point.x - first.x, point.y - first.y);
  return [first, ...(gap(points[0]) <= gap(points.at(-1)) ? points : points.reverse()), last];
}

/** The map is cut at the widest gap between longitudes, so a network across the Pacific stays whole. */
function mercator(points) {
  const east = (longitude) => (longitude + 360) % 360;
  const sorted = points.map(([longitude]) => east(longitude)).sort((one, other) => one - other);
  const gapBefore = (at) => sorted[at] - (at ? sorted[at - 1] : sorted.at(-1) - 360);
  const widest = sorted.reduce((best, _, at) => (gapBefore(at) > gapBefore(best) ? at : best), 0);
  // In the middle of the gap, since a route may bend beyond its outermost node.
  const cut = sorted[widest] - gapBefore(widest) / 2;
  const radians = Math.PI / 180;
  return ([longitude, latitude]) => [
    east(east(longitude) - cut) * radians,
    -Math.asinh(Math.tan(Math.max(-85, Math.min(85, latitude)) * radians)),
  ];
}

function guess(known, missing, box) {
  const step = Math.max(box.width, box.height) / 80;
  const placed = new Set(known);
  for (const node of placed) for (const link of node.links) placed.add(otherEnd(link, node));
  const reached = [...placed].slice(known.length);
  for (let round = 0; round < SMOOTHING_ROUNDS; round++) {
    for (const node of reached) {
      const around = node.links.map((link) => otherEnd(link, node)).filter((other) => other.x !== undefined);
      const mean = (axis) => around.reduce((sum, other) => sum + other[axis], 0) / around.length;
      // The nudge keeps a leaf off its only neighbour.
      node.x = mean("x") + step * Math.cos(node.index * GOLDEN_ANGLE);
      node.y = mean("y") + step * Math.sin(node.index * GOLDEN_ANGLE);
    }
  }
  missing
    .filter((node) => !placed.has(node))
    .forEach((node, at) => {
      node.x = box.left + 3 * step * (at % 27);
      node.y = box.top + box.height + 3 * step * (2 + Math.floor(at / 27));
    });
}
