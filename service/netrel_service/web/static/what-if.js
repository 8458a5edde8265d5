// Asking a worker what a change would do.

import { call, networkPath } from "./api.js";
import { button, element, failure, fill, note, table } from "./dom.js";
import { MINUTES_PER_YEAR, minutes, minutesError, number, percentage, reliability } from "./format.js";
import { follow } from "./progress.js";

const QUESTIONS = {
  node: (node) => ({
    "What if it is removed?": { removeNode: [node.id] },
    "What if it never fails?": { setNode: { [node.id]: 1 } },
  }),
  link: (link) => ({
    "What if it is removed?": { removeLink: [link.id] },
    "What if it is doubled?": {
      addLink: [{ source: link.source, target: link.target, availability: link.availability }],
    },
  }),
  recommendation: ({ source, target, availability }) => ({
    "What if only this is built?": { addLink: [{ source, target, availability }] },
  }),
};

export function whatIf(name, chosen) {
  const answer = element("div.answer");
  const ask = async (question, changes) => {
    // Each question gets a place of its own, so that a slow answer cannot overwrite a later one.
    const place = element("div");
    fill(answer, element("h3", {}, question), place);
    try {
      fill(place, comparison(await follow(place, call("POST", `${networkPath(name)}/what-if`, { changes }))));
    } catch (error) {
      fill(place, failure(error));
    }
  };
  const questions = Object.entries(QUESTIONS[chosen.kind](chosen));
  return [
    element(
      "div.actions",
      {},
      questions.map(([text, changes]) => button(text, () => ask(text, changes))),
    ),
    answer,
  ];
}

function comparison({ before, after, gain, warnings }) {
  const rows = [
    ["Reliability", (side) => reliability(side.combined)],
    ["Min a year down", (side) => minutes(side.combined.unreliability)],
    before.connectedShare && ["Nodes connected", (side) => percentage(side.connectedShare.value)],
    before.demandNotSupplied && [
      "Demand not supplied",
      (side) => (side.demandNotSupplied ? number(side.demandNotSupplied.value) : ""),
    ],
    ["Single points of failure", (side) => number(side.network.bridgeCount + side.network.cutNodeCount)],
  ];
  const columns = [
    ["", ([label]) => label],
    ["Now", ([, of]) => of(before), "number"],
    ["Then", ([, of]) => of(after), "number"],
  ];
  const isHarm = gain.value < 0;
  const [low, high] = isHarm ? [-gain.high, -gain.low] : [gain.low, gain.high];
  const change = `${number(Math.abs(gain.value) * MINUTES_PER_YEAR)} minutes a year ${isHarm ? "more" : "less"} downtime`;
  return [
    element("p.verdict", {}, `${change} (${minutesError(gain.method, low, high)}).`),
    table(columns, rows.filter(Boolean)),
    warnings.map((warning) => note(warning)),
  ];
}
