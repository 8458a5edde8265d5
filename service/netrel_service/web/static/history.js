// How downtime has moved, and what changed each time.

import { chart, errorBars } from "./chart.js";
import { element, empty, table } from "./dom.js";
import { MINUTES_PER_YEAR, minutes, minutesError, moment, number } from "./format.js";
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

export function historyPanel({ analysis, history, queries }) {
  const { states } = analysis.briefing;
  const cypher = { query: queries.history };
  const what = (entry) => [
    REASONS[entry.reason] ?? entry.reason,
    element("small", {}, entry.changes.join(" · ")),
  ];
  const downtime = ({ lostShare: lost, question, outages }) => [
    lost ? minutes(lost.value) : "not known",
    lost && element("small", {}, `${states[question]}, ${minutesError(lost.method, lost.low, lost.high)}`),
    outages && element("small", {}, `SAIDI ${number(outages.saidiHours.value)} hours`),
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
    history.length > 1 ? trend(history, states) : empty("The trend appears with the second analysis."),
    list,
  );
}

function trend(entries, states) {
  // Answers to different questions do not make one line.
  const { question } = entries.at(-1);
  const history = entries.filter((entry) => entry.question === question && entry.lostShare);
  const { view, draw } = chart(220);
  const series = (field) => history.map((entry) => entry.lostShare[field] * MINUTES_PER_YEAR);
  const y = series("value");
  const trace = {
    x: history.map((entry) => entry.number),
    y,
    error_y: errorBars(y, series("low"), series("high")),
    mode: "lines+markers",
    line: { color: BLUE, width: 2.5 },
    marker: { size: 8 },
    hovertemplate: "%{y:,.4~r} min a year<extra></extra>",
  };
  draw(
    [trace],
    { title: "Analysis", dtick: Math.ceil(history.length / 10) },
    { title: `Minutes a year ${states[question]}`, rangemode: "tozero" },
  );
  return view;
}
