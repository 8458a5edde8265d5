// The ways to rank nodes and links by risk.

import { number, percentage, share } from "./format.js";

const STEP = 4;

/** All that is told of each node, link and risk group. `of` gives null where a figure does not apply. */
export function elementFigures({ briefing }, { nodes, links, groups }) {
  const places = new Map([...nodes, ...links, ...groups].map((one, at) => [one, at]));
  return briefing.figures.map(({ values, errors, unit, ...words }) => ({
    ...words,
    of: (element) => values[places.get(element)] ?? null,
    error: (element) => errors[places.get(element)] ?? 0,
    show: unit === "%" ? share : unit.startsWith("%") ? percentage : (value) => number(value),
    unit: unit.replace(/^% ?/, ""),
  }));
}

/** The figures to rank by, the most telling first. Each one's `key` names it in the query weak-points. */
export function measures(figures, graph) {
  const ranked = figures.filter(({ meaning }) => meaning).map((measure) => withRanking(measure, graph));
  const telling = ranked.filter((measure) => measure.ranked.length);
  // A ranking whose first place is within its own error cannot lead.
  const isVague = ({ ranked: [first], of, error }) => error(first) > of(first);
  telling.sort((one, other) => isVague(one) - isVague(other));
  return telling.length ? telling : ranked.slice(0, 1);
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
