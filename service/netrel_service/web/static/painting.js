// Drawing the network on a canvas, which stays quick with many thousands of elements.

import { endsOf } from "./graph.js";
import { BLUE, BRIEF, FONT, GREEN, INK, MUTED, RISK } from "./palette.js";

const DENSE_FROM = 150;
const MOST_LABELS = 60;
const PIXELS_A_LABEL_IF_DENSE = 80;

/** `scene` has the graph, its `measure`, what is `selected` and `lost`, and `at`, which gives a node's pixel. */
export function paint(pen, scene) {
  const { graph, measure, selected, lost, fault, devices, areas, at, width, height } = scene;
  const isVisible = (node) => {
    const [x, y] = at(node);
    return x > 0 && x < width && y > 0 && y < height;
  };
  const visible = graph.nodes.filter(isVisible);
  const isDense = visible.length > DENSE_FROM;
  const size = Math.max(1.1, Math.min(5.5, Math.min(46, width / 14) / Math.sqrt(visible.length || 1)));
  const radius = (node) => size + (areas ? 0 : measure.grade(node)) * (isDense ? 0.35 : 0.6);

  const lines = (links, colour, thickness, dash = []) => {
    pen.beginPath();
    for (const link of links) {
      const [first, ...rest] = link.path ?? link.ends;
      pen.moveTo(...at(first));
      for (const point of rest) pen.lineTo(...at(point));
    }
    pen.setLineDash(dash);
    Object.assign(pen, {
      strokeStyle: colour,
      lineWidth: thickness,
      lineCap: dash.length ? "butt" : "round",
      lineJoin: "round",
    });
    pen.stroke();
    pen.setLineDash([]);
  };
  const dots = (nodes, colour, extra = 0, rim = isDense ? null : "white") => {
    Object.assign(pen, { fillStyle: colour, strokeStyle: rim, lineWidth: 1.2 });
    for (const node of nodes) {
      const [[x, y], reach] = [at(node), radius(node) + extra];
      pen.beginPath();
      if (scene.sources.has(node.id)) pen.rect(x - reach - 2, y - reach - 2, 2 * reach + 4, 2 * reach + 4);
      else pen.arc(x, y, reach, 0, 2 * Math.PI);
      pen.fill();
      if (rim) pen.stroke();
    }
  };

  pen.clearRect(0, 0, width, height);
  pen.fillStyle = "#d5dbe4";
  for (const point of graph.backdrop ?? []) pen.fillRect(...at(point), 1.5, 1.5);
  lines(
    graph.links.filter((link) => link.builtAs),
    GREEN,
    7,
  );
  if (selected?.kind === "service") {
    lines(selected.routes[1], `${GREEN}60`, 14);
    const links = selected.singlePoints.flatMap((point) => point.members ?? (point.ends ? point : []));
    const nodes = selected.singlePoints.filter((point) => point.kind === "node");
    lines([...selected.routes[0], ...links], "#0072b260", 14);
    dots([...selected.ends, ...nodes], "#0072b260", 9, null);
  } else if (selected && selected.kind !== "node") lines(selected.members ?? [selected], "#0072b240", 14);
  if (selected?.kind === "node") dots([selected], "#0072b240", 9, null);
  for (const part of fault?.segment ?? []) {
    if (part.ends) lines([part], "#0072b230", 14);
    else dots([part], "#0072b230", 7, null);
  }
  lines(fault?.toClose ?? [], `${GREEN}60`, 14);
  const colours = areas?.colours ?? RISK;
  const graded = (elements, grade) =>
    elements.filter((element) => (areas ? areas.of(element) === colours[grade] : measure.grade(element) === grade));
  const thinnest = Math.min(2, 0.6 + size / 3.5);
  colours.forEach((colour, grade) => {
    const links = graded(graph.links, grade);
    for (const isTie of [false, true]) {
      const some = links.filter((link) => Boolean(link.normallyOpen) === isTie);
      lines(some, isTie && !grade ? MUTED : colour, thinnest + (areas ? 1 : grade * 0.6), isTie ? [2, 4] : []);
    }
    if (isDense) dots(graded(visible, grade), colour);
  });
  lines(graph.recommendations, "#ffffffcc", 5);
  lines(graph.recommendations, BLUE, 2.5, [7, 5]);
  if (!isDense) colours.forEach((colour, grade) => dots(graded(visible, grade), grade ? colour : "#9aa7b8"));
  dots(
    visible.filter((node) => scene.sources.has(node.id)),
    INK,
    0,
    "white",
  );
  dots(fault?.untilSwitching ?? [], BRIEF, 0.8, INK);
  dots(lost, "white", 0.8, INK);
  // Among thousands of nodes, only the devices that the selected fault needs can be told apart.
  const isNeeded = ({ link, node }) => fault?.toOpen.some((one) => one.link === link && one.node === node);
  const marks = devices
    .filter((device) => isVisible(device.node) && (!isDense || isNeeded(device)))
    .map((one) => mark(pen, one, at(one.node), towards(one, at), isNeeded(one)));

  const taken = [...marks, ...(isDense ? [] : visible.map((node) => around(at(node), 4)))];
  for (const link of graph.recommendations) badge(pen, link.rank, link.ends.map(at), taken);
  const risk = (node) => Math.max(measure.of(node), ...node.links.map(measure.of));
  const first = selected ? endsOf(selected) : [];
  const byRisk = visible.map((node) => [risk(node), node]).sort((one, other) => other[0] - one[0]);
  let left = isDense ? Math.ceil(width / PIXELS_A_LABEL_IF_DENSE) : MOST_LABELS;
  for (const node of new Set([...first, ...byRisk.slice(0, 3 * left).map((pair) => pair[1])])) {
    if (left && label(pen, node.name, at(node), radius(node) + 4, taken, scene)) left--;
  }
}

/** The pixel at which a device's link is heading, as it leaves the device's node. */
function towards({ link, node }, at) {
  const points = (link.path ?? link.ends).map(at);
  const [[x, y], ...onward] = link.ends[0] === node ? points : points.reverse();
  return onward.find((point) => Math.hypot(point[0] - x, point[1] - y) > 17) ?? onward.at(-1);
}

/**
 * A device on its link, just beside its node: a square, a triangle for a recloser, a bar across, or a hollow
 * square. A remote one has a ring around it. Returns its box.
 */
function mark(pen, { kind, isRemote }, [x1, y1], [x2, y2], isNeeded) {
  const colour = isNeeded ? BLUE : INK;
  const [along, across] = (kind === "switch" ? [1.5, 5] : [3.5, 3.5]).map((half) => half + Boolean(isNeeded));
  pen.save();
  const part = Math.min(1 / 3, 17 / Math.hypot(x2 - x1, y2 - y1));
  const centre = [x1 + part * (x2 - x1), y1 + part * (y2 - y1)];
  pen.translate(...centre);
  pen.rotate(Math.atan2(y2 - y1, x2 - x1));
  Object.assign(pen, { fillStyle: kind === "open" ? "white" : colour, strokeStyle: colour, lineWidth: 1.2 });
  pen.beginPath();
  if (kind === "recloser") {
    pen.moveTo(along + 2, 0);
    for (const side of [1, -1]) pen.lineTo(-along, side * (across + 1.5));
    pen.closePath();
  } else pen.rect(-along, -across, 2 * along, 2 * across);
  pen.fill();
  pen.stroke();
  if (isRemote) {
    pen.beginPath();
    pen.arc(0, 0, 8, 0, 2 * Math.PI);
    pen.stroke();
  }
  pen.restore();
  return around(centre, isRemote ? 8 : 4);
}

const around = ([x, y], reach) => [x - reach, y - reach, x + reach, y + reach];

const isFree = ([left, top, right, bottom], taken) =>
  taken.every((box) => right < box[0] || left > box[2] || bottom < box[1] || top > box[3]);

/** A recommendation's rank, on a free part of the link, or above it if it is too short to carry it. */
function badge(pen, rank, [[x1, y1], [x2, y2]], taken) {
  const lift = Math.hypot(x2 - x1, y2 - y1) < 44 ? 17 : 0;
  const spots = [0.5, 0.65, 0.35, 0.75, 0.25].map((part) => [
    x1 + part * (x2 - x1),
    y1 + part * (y2 - y1) - lift,
  ]);
  const [x, y] = spots.find((spot) => isFree(around(spot, 10), taken)) ?? spots[0];
  taken.push(around([x, y], 10));
  Object.assign(pen, { fillStyle: BLUE, strokeStyle: "white", lineWidth: 1.5 });
  pen.beginPath();
  pen.arc(x, y, 9, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
  Object.assign(pen, {
    fillStyle: "white",
    font: `bold 11px ${FONT}`,
    textAlign: "center",
    textBaseline: "middle",
  });
  pen.fillText(rank, x, y + 0.5);
}

/** Write the name on the first side that is free, and say whether one was. */
function label(pen, name, [x, y], gap, taken, scene) {
  const text = name.length > 24 ? `${name.slice(0, 23)}…` : name;
  Object.assign(pen, {
    font: `11.5px ${FONT}`,
    textAlign: "left",
    textBaseline: "middle",
    lineJoin: "round",
  });
  const width = pen.measureText(text).width;
  const corners = [
    [x + gap, y],
    [x - gap - width, y],
    [x - width / 2, y - gap - 5],
    [x - width / 2, y + gap + 6],
  ];
  const fits = (box) => box[0] > 0 && box[2] < scene.width && isFree(box, taken);
  const box = corners.map(([left, middle]) => [left, middle - 7, left + width, middle + 7]).find(fits);
  if (!box) return false;
  taken.push(box, around([x, y], 4));
  Object.assign(pen, { strokeStyle: "#ffffffe6", lineWidth: 3.5, fillStyle: INK });
  pen.strokeText(text, box[0], box[1] + 7);
  pen.fillText(text, box[0], box[1] + 7);
  return true;
}
