// How downtime has moved, and what changed each time.

import { chart, errorBars } from "./chart.js";
import { element, empty, table } from "./dom.js";
import { MINUTES_PER_YEAR, estimateError, minutes, moment, number, shareLost } from "./format.js";
import { BLUE } from "./palette.js";
import { panel } from "./panel.js";

const REASONS = {
  import: "Imported",
  attach: "Attached",
  edit: "Edited",
  change: "Changed in Neo4j",
  undo: "Undone or redone",
  schedule: "On schedule",
  request: "On request",
};

const LOSSES = {
  connected: "down",
  "demand supplied": "without supply",
  "traffic served": "without service",
};

export function historyPanel({ history, queries }) {
  const cypher = { query: queries.history };
  const what = (entry) => [
    REASONS[entry.reason] ?? entry.reason,
    element("small", {}, entry.changes.join(" · ")),
  ];
  const downtime = (entry) => [
    minutes(shareLost(entry).unreliability),
    element("small", {}, `${LOSSES[shareLost(entry).of]}, ${estimateError(shareLost(entry))}`),
    entry.outages && element("small", {}, `SAIDI ${number(entry.outages.saidiHours.value)} hours`),
  ];
  const columns = [
    ["", (entry) => entry.number],
    ["When", (entry) => moment(entry.finishedAt)],
    ["Why", what],
    ["Min a year", downtime, "number"],
  ];
  const list = element("div.entries", {}, table(columns, [...history].reverse()));
  return panel(
    "History",
    cypher,
    history.length > 1 ? trend(history) : empty("The trend appears with the second analysis."),
    list,
  );
}

function trend(entries) {
  // Answers to different questions do not make one line.
  const { of } = shareLost(entries.at(-1));
  const history = entries.filter((entry) => shareLost(entry).of === of);
  const { view, draw } = chart(220);
  const series = (field) => history.map((entry) => shareLost(entry)[field] * MINUTES_PER_YEAR);
  const y = series("unreliability");
  const trace = {
    x: history.map((entry) => entry.number),
    y,
    error_y: errorBars(y, series("unreliabilityLow"), series("unreliabilityHigh")),
    mode: "lines+markers",
    line: { color: BLUE, width: 2.5 },
    marker: { size: 8 },
    hovertemplate: "%{y:,.4~r} min a year<extra></extra>",
  };
  draw(
    [trace],
    { title: "Analysis", dtick: Math.ceil(history.length / 10) },
    { title: `Minutes a year ${LOSSES[of]}`, rangemode: "tozero" },
  );
  return view;
}
