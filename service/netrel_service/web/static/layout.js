// A drawing for a graph without coordinates, in which distance follows the number of hops.
// Stress is lowered by stochastic gradient descent (Zheng, Pawar and Goodman, 2019) over pivots and neighbours.

import { components, otherEnd } from "./graph.js";

const ROUNDS = 30;
const MOST_TERMS = 200000;
const MOST_SIBLINGS = 6;

/** Give every node an `x` and a `y`. The parts of a disconnected graph go side by side, in rows. */
export function layOut(nodes) {
  const parts = components(nodes);
  const random = seededRandom();
  for (const part of parts) relax(part, random);
  const boxes = parts.map(bounds);
  const area = boxes.reduce((sum, box) => sum + (box.width + 2) * (box.height + 2), 0);
  const rowWidth = Math.max(1.4 * boxes[0].width, Math.sqrt(1.6 * area));
  let [left, top, rowHeight] = [0, 0, 0];
  parts.forEach((part, at) => {
    const box = boxes[at];
    if (left + box.width > rowWidth) [left, top, rowHeight] = [0, top + rowHeight + 2, 0];
    for (const node of part) [node.x, node.y] = [node.x - box.left + left, node.y - box.top + top];
    [left, rowHeight] = [left + box.width + 2, Math.max(rowHeight, box.height)];
  });
}

export function bounds(nodes) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of nodes) {
    [left, top, right, bottom] = [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ];
  }
  return { left, top, width: right - left, height: bottom - top };
}

/** The same network is always drawn the same way. */
function seededRandom() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

function hopsFrom(start) {
  const hops = new Map([[start, 0]]);
  for (const [node, count] of hops) {
    for (const link of node.links)
      if (!hops.has(otherEnd(link, node))) hops.set(otherEnd(link, node), count + 1);
  }
  return hops;
}

/** Each term is [node, other node, the distance wanted, its weight, whether the other moves too]. */
function stressTerms(part) {
  const pivotCount = Math.min(part.length, Math.max(6, Math.floor(MOST_TERMS / part.length)));
  const represented = part.length / pivotCount;
  const nearest = new Map(part.map((node) => [node, Infinity]));
  const terms = [];
  let pivot = part[0];
  for (let count = 0; count < pivotCount; count++) {
    for (const [node, hops] of hopsFrom(pivot)) {
      // Seen from far away, a pivot stands for all the nodes around it.
      if (hops > 1)
        terms.push([node, pivot, hops, Math.min(represented, hops) / hops ** 2, represented === 1]);
      nearest.set(node, Math.min(nearest.get(node), hops));
    }
    pivot = part.reduce((far, node) => (nearest.get(node) > nearest.get(far) ? node : far));
  }
  for (const node of part) {
    const neighbours = [...new Set(node.links.map((link) => otherEnd(link, node)))];
    neighbours.forEach((one, at) => {
      terms.push([node, one, 1, 1, true]);
      if (represented === 1) return;
      for (const other of neighbours.slice(at + 1, at + MOST_SIBLINGS))
        terms.push([one, other, 2, 0.25, true]);
    });
  }
  return terms;
}

function relax(part, random) {
  for (const node of part) [node.x, node.y] = [random(), random()];
  const terms = stressTerms(part);
  for (let at = terms.length - 1; at > 0; at--) {
    const other = Math.floor(random() * (at + 1));
    [terms[at], terms[other]] = [terms[other], terms[at]];
  }
  const firstRate = terms.reduce((most, term) => Math.max(most, 1 / term[3]), 1);
  const packed = Float64Array.from(
    terms.flatMap(([one, other, ...rest]) => [one.index, other.index, ...rest]),
  );
  const nodes = [];
  for (const node of part) nodes[node.index] = node;
  for (let round = 0; round < ROUNDS; round++) {
    const rate = firstRate * (0.05 / firstRate) ** (round / (ROUNDS - 1));
    for (let at = 0; at < packed.length; at += 5) {
      const one = nodes[packed[at]];
      const other = nodes[packed[at + 1]];
      const dx = one.x - other.x || 1e-6;
      const dy = one.y - other.y;
      const pull =
        (Math.min(1, rate * packed[at + 3]) * (1 - packed[at + 2] / Math.sqrt(dx * dx + dy * dy))) / 2;
      one.x -= pull * dx;
      one.y -= pull * dy;
      other.x += pull * dx * packed[at + 4];
      other.y += pull * dy * packed[at + 4];
    }
  }
  turnLengthwise(part);
}

/** Screens are wider than they are high. */
function turnLengthwise(part) {
  const mean = (of) => part.reduce((sum, node) => sum + of(node), 0) / part.length;
  const [x, y] = [mean((node) => node.x), mean((node) => node.y)];
  const spread = mean((node) => (node.x - x) ** 2 - (node.y - y) ** 2);
  const angle = Math.atan2(2 * mean((node) => (node.x - x) * (node.y - y)), spread) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const node of part) [node.x, node.y] = [node.x * cos + node.y * sin, node.y * cos - node.x * sin];
}
