// What the loss of one node or link does, or what a recommended link brings.

import { button, element, facts, note } from "./dom.js";
import { faultStory } from "./fault.js";
import { counted, minutes, minutesError, number, percentage, withError } from "./format.js";
import { someNames } from "./lists/names.js";
import { serviceDetails } from "./services.js";
import { role } from "./weak-points.js";

/** `lost` are the nodes that it cuts off, if they are known. `actions` is what the live page adds. */
export function inspector(chosen, { lost, fault, figures }, analysis, onClose, actions) {
  const kind = chosen.rank
    ? `Recommendation ${chosen.rank}`
    : `${role(chosen, analysis.briefing)} · id ${chosen.id}`;
  return [
    element("header", {}, element("h2", {}, chosen.label), button("Close", onClose, "quiet")),
    element("p.kind", {}, kind),
    chosen.rank
      ? benefit(chosen)
      : chosen.kind === "service"
        ? serviceDetails(chosen)
        : loss(chosen, lost, fault, figures, analysis),
    actions,
  ];
}

export const fitting = (link) =>
  [link.normallyOpen && "normally open tie", link.device && `${link.device} at each end`]
    .filter(Boolean)
    .join(", ");

function benefit(link) {
  return [
    element("p.verdict", {}, link.reason),
    facts(
      fitting(link) && ["Devices", fitting(link)],
      ["Saves", `${number(link.minutesSavedPerYear)} min a year`],
      ["Method", minutesError(link.method, link.gainLow, link.gainHigh)],
      link.lengthKm != null && ["Length", `${number(link.lengthKm)} km`],
      link.cost != null && ["Cost", number(link.cost)],
      ["Availability assumed", percentage(link.availability)],
    ),
    link.rank > 1 && note("These figures assume that the links ranked before it are built."),
  ];
}

function loss(chosen, lost, fault, figures, analysis) {
  const count = lost?.length ?? chosen.nodesCutOff;
  const verdict = count
    ? [
        `Its loss cuts off ${counted(count, "node")}`,
        lost && [": ", someNames(lost.map((node) => node.label))],
        ".",
      ]
    : count === 0 && "Its loss alone cuts off no other node.";
  return [
    fault ? faultStory(fault) : verdict && element("p.verdict", {}, verdict),
    facts(
      chosen.builtAs && ["Built from a plan", `as its rank ${chosen.builtAs}`],
      ["Its own downtime", `${minutes(1 - chosen.availability)} min a year`],
      ...figures.map(
        ({ label, unit, of, error, show }) =>
          of(chosen) != null && [label, `${withError(of(chosen), error(chosen), show)} ${unit}`.trim()],
      ),
      chosen.takesDown.length > 0 &&
        analysis.services.length === analysis.serviceTotals.count && [
          `Services ${chosen.kind === "node" ? "in transit " : ""}that its loss takes down`,
          someNames(chosen.takesDown.map(({ id }) => id)),
        ],
    ),
  ];
}
