// The links to add, and gain against spend.

import { chart, errorBars } from "./chart.js";
import { button, card, element, empty, note, switcher, table } from "./dom.js";
import {
  MINUTES_PER_YEAR,
  counted,
  methodAndError,
  minutes,
  minutesError,
  number,
  withError,
} from "./format.js";
import { fitting } from "./inspector.js";
import { BLUE, SERIES } from "./palette.js";
import { panel } from "./panel.js";

const STRATEGIES = {
  optimized: "Recommended",
  lowestDegree: "Lowest degree first",
  highestDegree: "Highest degree first",
  random: "At random",
};
const SPENDS = [
  { label: "Cost", spend: "costs", title: "Cost" },
  { label: "Links", spend: "linkCounts", title: "Links built" },
  { label: "km", spend: "lengthsKm", title: "Kilometres built" },
];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up"];

const acceptColumn = (accept) => accept && ["", (row) => button("Accept", () => accept([row])), "number"];

const acceptAll = (accept, rows) =>
  accept && rows.length > 1 && button("Accept the whole plan", () => accept(rows), "primary");

export function planPanels({ analysis, queries }, graph, onChoose, accept) {
  const { plan } = analysis;
  const links = graph.recommendations;
  const cypher = { query: queries["links-to-add"] };
  if (!links.length) {
    return panel(
      "Links to add",
      cypher,
      empty("No link is recommended: none was asked for, or none that is allowed helps."),
    );
  }
  const name = (link) => [
    element("span.name", {}, link.label),
    element("small", {}, fitting(link) && `Devices: ${fitting(link)}. `, link.reason),
  ];
  const saved = (link) => [
    number(link.minutesSavedPerYear),
    element("small", {}, minutesError(link.method, link.gainLow, link.gainHigh)),
  ];
  const optional = (heading, field) =>
    links.some((link) => link[field] != null) && [
      heading,
      (link) => (link[field] == null ? "" : number(link[field])),
      "number",
    ];
  const columns = [
    ["", (link) => element("span.rank", {}, link.rank)],
    ["New link", name, "story"],
    optional("km", "lengthKm"),
    optional("Cost", "cost"),
    ["Min a year saved", saved, "number"],
    acceptColumn(accept),
  ];
  const total =
    `${counted(links.length, "new link")} would cut the ${analysis.briefing.objective} from ` +
    `${minutes(plan.unreliabilityBefore)} to ${minutes(plan.unreliabilityAfter)} minutes a year (${plan.method}).`;
  return element(
    "div.pair",
    {},
    panel(
      "Links to add",
      { ...cypher, tools: acceptAll(accept, [...links, ...(analysis.switches ?? [])]) },
      element("p.verdict", {}, total),
      table(columns.filter(Boolean), links, onChoose),
      links.length > 1 && note("Each saving assumes that the links above it are built."),
    ),
    spendPanel(plan, { query: queries["gain-against-spend"] }),
  );
}

export function switchesPanel({ analysis: { switches }, queries }, graph, onChoose, accept) {
  if (!switches?.length) return null;
  const place = (row) => [
    element("span.name", {}, `On ${row.link} (${row.linkName}), at ${row.nodeName}`),
    element("small", {}, row.reason),
  ];
  const saved = ({
    customerHoursSaved: value,
    customerHoursSavedLow: low,
    customerHoursSavedHigh: high,
    method,
  }) => [
    withError(value, Math.max(high - value, value - low)),
    element("small", {}, methodAndError(method, low, high)),
  ];
  const columns = [
    ["", (row) => element("span.rank", {}, row.rank)],
    ["New switch", place, "story"],
    switches[0].cost != null && ["Cost", (row) => number(row.cost), "number"],
    ["Customer-hours saved a year", saved, "number"],
    acceptColumn(accept),
  ];
  return panel(
    "Switches to add",
    {
      query: queries["switches-to-add"],
      tools: !graph.recommendations.length && acceptAll(accept, switches),
    },
    table(columns.filter(Boolean), switches, (row) =>
      onChoose(graph.links.find(({ id }) => id === row.link)),
    ),
    note("Each saving assumes that the switches above it are built, and no new link."),
  );
}

/** The steps that are neither links nor switches. */
export function furtherStepsPanel({ analysis: { briefing } }) {
  const saved = ({ gain, gainLow, gainHigh, method }) => [
    minutes(gain),
    element("small", {}, minutesError(method, gainLow, gainHigh)),
  ];
  const columns = [
    ["", (step) => element("span.rank", {}, step.rank)],
    [
      "Step",
      (step) => [element("span.name", {}, step.description), element("small", {}, step.reason)],
      "story",
    ],
    ["Cost", (step) => step.cost != null && number(step.cost), "number"],
    ["Min a year saved", saved, "number"],
  ];
  return briefing.furtherSteps.length > 0 && card("Further steps", table(columns, briefing.furtherSteps));
}

function spendPanel(plan, cypher) {
  const strategies = Object.keys(STRATEGIES).filter((key) => plan[key]);
  const known = SPENDS.filter(({ spend }) => strategies.every((key) => plan[key][spend]));
  const { view, draw } = chart(310);
  const show = (axis) => draw(...spendFigure(plan, strategies, axis));
  show(known[0]);
  return panel("Gain against spend", { ...cypher, tools: known.length > 1 && switcher(known, show) }, view);
}

function spendFigure(plan, strategies, { spend, title }) {
  const inMinutes = (gains) => [0, ...gains.map((gain) => gain * MINUTES_PER_YEAR)];
  const traces = strategies.map((key, at) => {
    const curve = plan[key];
    const y = inMinutes(curve.gains);
    return {
      name: STRATEGIES[key],
      x: [0, ...curve[spend]],
      y,
      error_y: errorBars(y, inMinutes(curve.gainsLow), inMinutes(curve.gainsHigh)),
      mode: "lines+markers",
      line: at ? { color: SERIES[at - 1], width: 1.5, dash: "dot" } : { color: BLUE, width: 3 },
      marker: { symbol: SYMBOLS[at], size: 8 },
      hovertemplate: `%{y:,.4~r} min a year for %{x:,.4~r} (${curve.method})`,
    };
  });
  const isShortCount = spend === "linkCounts" && traces[0].x.length <= 10;
  return [traces, { title, dtick: isShortCount ? 1 : undefined }, { title: "Minutes a year saved" }];
}
