// What the loss of one node or link does, or what a recommended link brings.

import { button, element, facts, note } from "./dom.js";
import { faultStory } from "./fault.js";
import {
  MINUTES_PER_YEAR,
  counted,
  isServices,
  isSupply,
  minutes,
  minutesError,
  number,
  percentage,
  share,
  withError,
} from "./format.js";
import { someNames } from "./lists/names.js";
import { exposure, isRarelyWhole } from "./risk.js";
import { serviceDetails } from "./services.js";
import { role } from "./weak-points.js";

/** `lost` are the nodes that it cuts off, if they are known. `actions` is what the live page adds. */
export function inspector(chosen, { lost, fault }, analysis, onClose, actions) {
  const kind = chosen.rank
    ? `Recommendation ${chosen.rank}`
    : `${role(chosen, isSupply(analysis))} · id ${chosen.id}`;
  return [
    element("header", {}, element("h2", {}, chosen.label), button("Close", onClose, "quiet")),
    element("p.kind", {}, kind),
    chosen.rank
      ? benefit(chosen)
      : chosen.kind === "service"
        ? serviceDetails(chosen)
        : loss(chosen, lost, fault, analysis),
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

function loss(chosen, lost, fault, analysis) {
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
      ...(isServices(analysis)
        ? serviceFacts(chosen, analysis)
        : isSupply(analysis)
          ? supplyFacts(chosen, analysis)
          : connectivityFacts(chosen, analysis)),
    ),
  ];
}

function serviceFacts(chosen, { services, serviceTotals }) {
  // An analysis that an earlier release stored knows this of links only.
  const isKnown = chosen.kind === "link" || serviceTotals.singlePointNodeCount != null;
  return [
    [
      "Share of the traffic not served",
      withError(chosen.serviceCriticality, chosen.serviceCriticalityError, share),
    ],
    isKnown &&
      services.length === serviceTotals.count && [
        `Services ${chosen.kind === "node" ? "in transit " : ""}that its loss takes down`,
        someNames(chosen.takesDown.map(({ id }) => id)) || "none",
      ],
  ];
}

function supplyFacts(chosen, { demandNotSupplied }) {
  const error = ((1 - chosen.availability) * chosen.supplyImportanceError) / demandNotSupplied.value;
  const own = (field) => withError(chosen[field], chosen[`${field}Error`]);
  return [
    chosen.supplyCriticality != null && [
      "Share of the lost supply",
      withError(chosen.supplyCriticality, error, share),
    ],
    ["Demand cut off during its repair", number(chosen.demandCutOff)],
    ["Customers cut off", number(chosen.customersCutOff)],
    chosen.kind === "node" && ["Without supply", `${own("hoursWithoutSupplyPerYear")} hours a year`],
    chosen.interruptionsPerYear != null && ["Interruptions", `${own("interruptionsPerYear")} a year`],
  ];
}

function connectivityFacts(chosen, analysis) {
  const [exposed, exposedError] = exposure(chosen).map((value) => value * MINUTES_PER_YEAR);
  const hasImportance = chosen.importance != null && !isRarelyWhole(analysis);
  return [
    chosen.kind === "node" && [
      analysis.demandNotSupplied ? "Without supply" : "Cut off",
      `${withError(exposed, exposedError)} min a year`,
    ],
    hasImportance && ["Share of the network's downtime", share(chosen.criticality)],
    hasImportance && ["Reliability while it is down", whileDown(chosen, analysis)],
  ];
}

/** Reliability is linear in one availability, so the importance gives its value at 0. */
function whileDown({ availability, importance, importanceError }, { combined, importanceMethod }) {
  const unreliability = Math.max(0, Math.min(1, combined.unreliability + availability * importance));
  const { unreliability: middle, unreliabilityLow: low, unreliabilityHigh: high } = combined;
  const error = availability * importanceError + Math.max(high - middle, middle - low);
  const margin = error > 1e-12 ? ` ± ${number(100 * error, 1)}%` : "";
  return `${percentage(1 - unreliability, unreliability)}${margin} (${importanceMethod})`;
}
