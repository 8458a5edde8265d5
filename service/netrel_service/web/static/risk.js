// The ways to rank nodes and links by risk.

import { MINUTES_PER_YEAR, isServices, isSupply, number, share } from "./format.js";

const STEP = 4;

/** Here, how much stays connected says more than whether everything does. */
export const isRarelyWhole = (analysis) => analysis.combined.reliability < 0.5;

/** A node's probability of being without supply, or else of being cut off, with its error. */
export const exposure = (node) =>
  node.supplyAvailability == null
    ? [node.isolationProbability ?? 0, node.isolationProbabilityError ?? 0]
    : [1 - node.supplyAvailability, node.supplyAvailabilityError];

/** The measures that apply, the most telling first. Each one's `key` names it in the query weak-points. */
export function measures(analysis, graph) {
  const choose = isServices(analysis)
    ? serviceMeasures
    : isSupply(analysis)
      ? supplyMeasures
      : connectivityMeasures;
  const all = choose(analysis).filter(Boolean);
  const ranked = all.map((measure) => withRanking(measure, graph));
  const telling = ranked.filter((measure) => measure.ranked.length);
  // A ranking whose first place is within its own error cannot lead.
  const isVague = ({ ranked: [first], of, error }) => error(first) > of(first);
  telling.sort((one, other) => isVague(one) - isVague(other));
  return telling.length ? telling : ranked.slice(0, 1);
}

function serviceMeasures({ trafficNotServed, services, serviceTotals }) {
  return [
    {
      key: "serviceCriticality",
      label: "Share of lost traffic",
      meaning: `The share of the traffic not served that goes away if the element never fails (${trafficNotServed.method}).`,
      of: (element) => element.serviceCriticality,
      error: (element) => element.serviceCriticalityError,
      show: share,
    },
    services.length === serviceTotals.count && {
      key: "servicesTakenDown",
      label: "Services taken down",
      meaning: "How many services its loss alone takes down, apart from those that end at it (exact).",
      of: (element) => element.takesDown.length,
      error: () => 0,
      show: (value) => number(value),
      unit: "services",
    },
  ];
}

function supplyMeasures({ demandNotSupplied: lost, supplyImportanceMethod: method }) {
  const ofCustomers = (label, field, unit, meaning) => ({
    key: field,
    label,
    meaning,
    unit,
    of: (element) => (element.customers || element.demand ? (element[field] ?? 0) : 0),
    error: (element) => element[`${field}Error`] ?? 0,
    show: (value) => number(value),
  });
  return [
    {
      key: "supplyCriticality",
      label: "Share of lost supply",
      meaning: `The share of the demand not supplied that goes away if the element never fails (${method}).`,
      of: (element) => element.supplyCriticality ?? 0,
      error: (element) => ((1 - element.availability) * element.supplyImportanceError) / lost.value,
      show: share,
    },
    {
      key: "demandCutOff",
      label: "Demand cut off",
      meaning: "The demand that is lost while this element alone is being repaired (exact).",
      of: (element) => element.demandCutOff,
      error: () => 0,
      show: (value) => number(value),
    },
    ofCustomers(
      "Hours off",
      "hoursWithoutSupplyPerYear",
      "hours a year",
      `Hours a year that a node with customers or demand is without supply (${lost.method}).`,
    ),
    ofCustomers(
      "Interruptions",
      "interruptionsPerYear",
      "a year",
      `How often a node with customers or demand loses supply (${method}).`,
    ),
  ];
}

function connectivityMeasures(analysis) {
  const downtime = {
    key: "criticality",
    label: "Share of downtime",
    meaning: `The share of the downtime that goes away if the element never fails (${analysis.importanceMethod}).`,
    of: (element) => element.criticality ?? 0,
    error: (element) =>
      ((1 - element.availability) * element.importanceError) / analysis.combined.unreliability,
    show: share,
  };
  const reach = {
    key: "impact",
    label: "Impact of loss",
    meaning: "Minutes a year that the element is down, times the nodes that its loss alone cuts off (exact).",
    of: (element) => (1 - element.availability) * (element.nodesCutOff ?? 0) * MINUTES_PER_YEAR,
    error: () => 0,
    show: (value) => number(value),
    unit: "node-minutes a year",
  };
  const supply = analysis.demandNotSupplied;
  const state = supply ? "without supply" : "cut off";
  const ofNode = (element, part) =>
    element.kind === "node" ? exposure(element)[part] * MINUTES_PER_YEAR : 0;
  const exposed = {
    key: "minutesCutOff",
    label: `Time ${state}`,
    meaning: `Minutes a year that the node is ${state} (${(supply ?? analysis.connectedShare).method}).`,
    of: (element) => ofNode(element, 0),
    error: (element) => ofNode(element, 1),
    show: (value) => number(value),
    unit: "minutes a year",
  };
  return isRarelyWhole(analysis) ? [reach, exposed, downtime] : [downtime, reach, exposed];
}

/** Adds the elements at risk in order, the lower `limits` of the four upper classes, and `grade`, from 0 to 4. */
function withRanking(measure, graph) {
  // Rounded, so that rounding errors do not decide between equals.
  const rough = (element) => Math.round(1e4 * Math.log(measure.of(element)));
  const ranked = [...graph.groups, ...graph.links, ...graph.nodes].filter((one) => measure.of(one) > 0);
  ranked.sort((one, other) => rough(other) - rough(one) || (other.nodesCutOff ?? 0) - (one.nodesCutOff ?? 0));
  const highest = ranked.length ? measure.of(ranked[0]) : 1;
  const limits = [3.5, 2.5, 1.5, 0.5].map((steps) => Number((highest / STEP ** steps).toPrecision(1)));
  const grade = (element) => limits.filter((limit) => measure.of(element) >= limit).length;
  return { ...measure, ranked, highest, limits, grade };
}
