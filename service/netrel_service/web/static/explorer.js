// The map with the ranked weak points beside it. Choosing in either shows what the loss does.

import { button, element, fill, note, switcher } from "./dom.js";
import { devicesOf, faultOf } from "./fault.js";
import { areaColours } from "./feeders/areas.js";
import { number } from "./format.js";
import { cutOff } from "./graph.js";
import { inspector } from "./inspector.js";
import { networkMap } from "./map.js";
import { GREEN, RISK } from "./palette.js";
import { changingPanel } from "./panel.js";
import { place } from "./placing.js";
import { elementFigures, measures } from "./risk.js";
import { keyOf, memoryOf } from "./viewing/memory.js";
import { weakPoints } from "./weak-points.js";

/** `actionsFor` gives the live page's buttons for what is chosen. `choose` selects and shows an element. */
export function explorer({ name, analysis, places, sources: sourceIds, queries }, graph, actionsFor) {
  const memory = memoryOf(name);
  const placement = place(graph, places);
  const sources = new Set(sourceIds);
  const figures = elementFigures(analysis, graph);
  const choices = measures(figures, graph);
  const map = networkMap(graph, sources, select, memory.map);
  const devices = devicesOf(graph.links);
  map.show({ devices });
  const ranking = weakPoints(graph, analysis.briefing, choose, memory.weakPoints);
  const legend = element("div.legend");
  const details = element("section.card.inspector", {
    hidden: true,
    "aria-label": "Selection",
    "aria-live": "polite",
  });

  function select(selected) {
    memory.selected = selected && keyOf(selected);
    // An excerpt has too little of the network to work these out.
    const fault = graph.isExcerpt ? null : faultOf(graph, selected);
    const lost = graph.isExcerpt
      ? null
      : (fault?.untilRepair ?? (selected ? cutOff(graph, selected, sources) : []));
    map.show({ selected, lost: lost ?? [], fault });
    details.hidden = !selected;
    fill(
      details,
      selected &&
        inspector(selected, { lost, fault, figures }, analysis, () => select(null), actionsFor?.(selected)),
    );
  }

  function choose(chosen) {
    select(chosen);
    map.reveal(chosen);
    map.view.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }

  let shownMeasure;
  const byArea = button("Colour by area", () => {
    memory.byArea = !memory.byArea;
    colourBy(shownMeasure);
  });

  function colourBy(measure) {
    shownMeasure = measure;
    const areas = memory.byArea && analysis.areas?.length ? areaColours(analysis.areas) : null;
    byArea.ariaPressed = Boolean(areas);
    map.show({ measure, areas });
    ranking.show(measure);
    const query = queries["weak-points"].replace("null AS wanted", `'${measure.key}' AS wanted`);
    listPanel.setQuery(query);
    mapPanel.setQuery(query.replace("false AS withAll", "true AS withAll"));
    const key = (shape, text, background) =>
      element("span", {}, element(`i.${shape}`, { style: { background } }), text);
    const classes = [
      `under ${measure.show(measure.limits[0])}`,
      ...measure.limits.map((limit) => `${measure.show(limit)}+`),
    ];
    fill(
      legend,
      areas?.legend.map(([text, colour]) => key("swatch", text, colour)),
      !areas && measure.ranked.length > 0 && [
        classes.map((text, grade) => key("swatch", text, RISK[grade])),
        measure.unit,
      ],
      graph.recommendations.length > 0 && key("dashed", "recommended link"),
      graph.links.some((link) => link.builtAs) && key("swatch", "built from a plan", GREEN),
      sources.size > 0 && key("square", "source"),
      Object.entries({ breaker: "breaker", recloser: "recloser", switch: "switch or valve", open: "open end of a tie" }).map(
        ([kind, text]) => devices.some((device) => device.kind === kind) && key(kind, text),
      ),
      devices.some((device) => device.isRemote) && key("remote", "remote control"),
      !graph.isExcerpt && key("ring", devices.length ? "off until the repair" : "cut off by the selection"),
      !graph.isExcerpt && devices.length > 0 && key("ring.brief", "off until switching"),
    );
  }

  const tools = switcher(choices, colourBy);
  const mapPanel = changingPanel(
    "Map",
    { tools: [choices.length > 1 && tools, analysis.areas?.length > 0 && element("div.switcher", {}, byArea)] },
    graph.isExcerpt &&
      element(
        "p.verdict",
        {},
        `The map and the list hold the weakest points and what lies around them: ${number(graph.nodes.length)} of ` +
          `${number(analysis.network.nodeCount)} nodes. All figures are those of the whole network.`,
      ),
    map.view,
    legend,
    note(
      `Click a node or link to see what its loss does. Drag to move; Ctrl and the wheel zoom. ${placement}`,
    ),
  );
  const listPanel = changingPanel("Weak points", {}, ranking.view);

  const chosenBefore = choices.findIndex(({ label }) => label === memory.measure);
  tools.children[Math.max(0, chosenBefore)].click();
  // Only the planner's own choice is kept, so that a new question still opens with its most telling measure.
  for (const [at, { label }] of choices.entries())
    tools.children[at].addEventListener("click", () => {
      memory.measure = label;
      if (memory.byArea) byArea.click();
    });
  if (memory.selected) {
    const { nodes, links, groups, services, recommendations } = graph;
    const all = [nodes, links, groups, services, recommendations].flat();
    select(all.find((one) => keyOf(one) === memory.selected));
  }
  const view = element("div.explorer", {}, mapPanel.view, element("div.side", {}, details, listPanel.view));
  return { view, choose };
}
