// The map: panning, zooming, and finding what is under the pointer.

import { button, element } from "./dom.js";
import { endsOf } from "./graph.js";
import { bounds } from "./layout.js";
import { paint } from "./painting.js";

const MARGIN = 36;
const REACH = 8;

/**
 * `show` takes any of `measure`, `areas`, `devices`, `selected`, `lost` and `fault`; `reveal` brings an element into
 * view. `kept` is where the view is remembered, for the map that replaces this one.
 */
export function networkMap(graph, sources, onSelect, kept) {
  const canvas = element("canvas", { role: "img", "aria-label": "Map of the network, coloured by risk" });
  const tip = element("div.tip", { hidden: true });
  const whole = bounds([
    ...graph.nodes,
    ...(graph.backdrop ?? []),
    ...graph.links.flatMap((link) => link.path ?? []),
  ]);
  const camera = {};
  const scene = { graph, sources, lost: [], devices: [], width: 0, height: 0, at };
  let frame = null;
  let drag = null;

  const fitting = (box) =>
    Math.min((scene.width - 2 * MARGIN) / box.width, (scene.height - 2 * MARGIN) / box.height);
  const scale = () => camera.zoom * Math.min(fitting(whole), 1e12);

  const centre = (box) => ({ x: box.left + box.width / 2, y: box.top + box.height / 2 });
  const isWhole = () => camera.zoom === 1 && camera.x === centre(whole).x && camera.y === centre(whole).y;

  function at(node) {
    return [
      (node.x - camera.x) * scene.scale + scene.width / 2,
      (node.y - camera.y) * scene.scale + scene.height / 2,
    ];
  }

  function show(changes = {}) {
    Object.assign(scene, changes);
    kept.camera = isWhole() ? null : { ...camera };
    frame ??= requestAnimationFrame(() => {
      frame = null;
      const [width, height] = [canvas.clientWidth, canvas.clientHeight];
      Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      Object.assign(scene, { width, height }).scale = scale();
      const pen = canvas.getContext("2d");
      pen.scale(devicePixelRatio, devicePixelRatio);
      paint(pen, scene);
    });
  }

  function look(box, zoom) {
    Object.assign(camera, centre(box), { zoom });
    show();
  }

  /** The point at this pixel stays where it is. */
  function zoom(factor, x = scene.width / 2, y = scene.height / 2) {
    const before = scale();
    camera.zoom = Math.max(0.5, Math.min(5000, camera.zoom * factor));
    camera.x += (x - scene.width / 2) * (1 / before - 1 / scale());
    camera.y += (y - scene.height / 2) * (1 / before - 1 / scale());
    show();
  }

  function reveal(chosen) {
    const box = bounds([...endsOf(chosen), ...scene.lost]);
    const closest = Math.sqrt(((graph.backdrop?.length ? 10 : 1) * graph.nodes.length) / 150);
    const wanted = Math.min(closest, (0.6 * fitting(box)) / fitting(whole));
    if (wanted > 1.2) look(box, wanted);
    else look(whole, 1);
  }

  function under({ offsetX: x, offsetY: y }) {
    const fromStretch = ([x1, y1], [x2, y2]) => {
      const along = ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2 || 1);
      const part = Math.max(0, Math.min(1, along));
      return Math.hypot(x1 + part * (x2 - x1) - x, y1 + part * (y2 - y1) - y);
    };
    const distance = (candidate) => {
      const points = (candidate.path ?? candidate.ends ?? [candidate, candidate]).map(at);
      return points
        .slice(1)
        .reduce((least, point, step) => Math.min(least, fromStretch(points[step], point)), Infinity);
    };
    const nearest = (candidates) =>
      candidates
        .filter((one) => distance(one) < REACH)
        .sort((one, other) => distance(one) - distance(other))[0];
    return nearest(graph.nodes) ?? nearest([...graph.recommendations, ...graph.links]);
  }

  function hover(event) {
    const found = under(event);
    tip.hidden = !found;
    canvas.style.cursor = found ? "pointer" : "";
    if (!found) return;
    const { measure } = scene;
    const detail = found.rank
      ? `recommendation ${found.rank}`
      : `${measure.show(measure.of(found))} ${measure.unit ?? ""}`;
    tip.textContent = `${found.label} · ${detail}`;
    const left = Math.max(0, Math.min(event.offsetX + 14, scene.width - tip.offsetWidth));
    Object.assign(tip.style, { left: `${left}px`, top: `${event.offsetY + 14}px` });
  }

  canvas.addEventListener("pointerdown", (event) => {
    drag = { pointer: event, x: camera.x, y: camera.y, hasMoved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!drag) return hover(event);
    const [dx, dy] = [event.clientX - drag.pointer.clientX, event.clientY - drag.pointer.clientY];
    drag.hasMoved ||= Math.hypot(dx, dy) > 4;
    if (!drag.hasMoved) return;
    Object.assign(camera, { x: drag.x - dx / scale(), y: drag.y - dy / scale() });
    tip.hidden = true;
    show();
  });
  canvas.addEventListener("pointerup", (event) => drag && !drag.hasMoved && onSelect(under(event)));
  canvas.addEventListener("lostpointercapture", () => (drag = null));
  canvas.addEventListener("pointerleave", () => (tip.hidden = true));
  canvas.addEventListener("wheel", (event) => {
    // The wheel alone scrolls the page. A pinch arrives with ctrlKey set.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 120), event.offsetX, event.offsetY);
  });
  new ResizeObserver(() => show()).observe(canvas);
  Object.assign(camera, kept.camera ?? { ...centre(whole), zoom: 1 });
  show();

  const controls = [
    ["+", "Zoom in", () => zoom(1.6)],
    ["−", "Zoom out", () => zoom(1 / 1.6)],
    ["Fit", "Show all", () => look(whole, 1)],
  ];
  const buttons = controls.map(([text, title, act]) =>
    Object.assign(button(text, act), { title, ariaLabel: title }),
  );
  return { view: element("div.map", {}, canvas, tip, element("div.zoom", {}, buttons)), show, reveal };
}
