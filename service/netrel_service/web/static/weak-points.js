// The nodes and links that matter most, in order.

import { element, empty, fill, note, table } from "./dom.js";
import { counted, withError } from "./format.js";
import { bestMatches } from "./lists/matching.js";
import { RISK } from "./palette.js";
import { searchable } from "./searchable.js";

const FIRST_ROWS = 10;

export const role = (one, { marksBridges }) =>
  !marksBridges ? one.kind : one.isBridge ? "bridge" : one.isCutNode ? "cut node" : one.kind;

export function weakPoints(graph, briefing, onChoose, kept) {
  const meaning = note();
  let measure = null;

  function find(wanted) {
    if (!wanted) return measure.ranked;
    const all = [...new Set([...measure.ranked, ...graph.nodes, ...graph.links, ...graph.groups])];
    return bestMatches(all, wanted, ({ label, name, id, ends }) => ({
      own: [label, name ?? label],
      id,
      ends: ends?.map((node) => node.name),
    }));
  }

  function name(one) {
    const [count, noun] = [one[briefing.reach[0]], briefing.reach[1]];
    const kind = role(one, briefing) + (one.kind === "link" && !briefing.marksBridges ? ` ${one.id}` : "");
    const reach = count ? `, cuts off ${counted(count, noun)}` : "";
    return [element("span.name", {}, one.label), element("small", {}, kind + reach)];
  }

  function amount(one) {
    const [value, error] = [measure.of(one) ?? 0, measure.error(one)];
    const bar = {
      width: `${Math.max(0, (100 * value) / measure.highest)}%`,
      background: RISK[measure.grade(one)],
    };
    return [withError(value, error, measure.show), element("div.meter", {}, element("i", { style: bar }))];
  }

  function draw(rows, wanted) {
    if (!rows.length) return empty(wanted ? "Nothing has that name." : "No element stands out.");
    const columns = [
      ["Node or link", name],
      [measure.label, amount, "number"],
    ];
    return table(columns, rows, onChoose);
  }

  const { search, list, render } = searchable(
    "Find a node or link",
    FIRST_ROWS,
    find,
    draw,
    kept,
    element("div.ranking"),
  );
  const show = (chosen) => {
    measure = chosen;
    fill(meaning, measure.meaning);
    render();
  };
  return { view: [search, list, meaning], show };
}
