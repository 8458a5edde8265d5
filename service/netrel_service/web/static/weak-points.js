// The nodes and links that matter most, in order.

import { button, element, empty, fill, note, table } from "./dom.js";
import { counted, number, withError } from "./format.js";
import { RISK } from "./palette.js";

const FIRST_ROWS = 10;
const MORE_ROWS = 40;

export const role = (one, forSupply) =>
  forSupply ? one.kind : one.isBridge ? "bridge" : one.isCutNode ? "cut node" : one.kind;

export function weakPoints(graph, forSupply, onChoose) {
  const list = element("div.ranking");
  const search = element("input", {
    type: "search",
    placeholder: "Find a node or link",
    "aria-label": "Find a node or link",
  });
  let measure = null;

  function render(count = FIRST_ROWS) {
    const wanted = search.value.trim().toLowerCase();
    const matches = (one) => one.label.toLowerCase().includes(wanted) || one.id.toLowerCase() === wanted;
    const rows = wanted
      ? [...new Set([...measure.ranked, ...graph.nodes, ...graph.links])].filter(matches)
      : measure.ranked;
    const name = (one) => {
      const [count, noun] = forSupply ? [one.customersCutOff, "customer"] : [one.nodesCutOff, "node"];
      const kind = role(one, forSupply) + (one.kind === "link" && forSupply ? ` ${one.id}` : "");
      const reach = count ? `, cuts off ${counted(count, noun)}` : "";
      return [element("span.name", {}, one.label), element("small", {}, kind + reach)];
    };
    const amount = (one) => {
      const [value, error] = [measure.of(one), measure.error(one)];
      const bar = {
        width: `${Math.max(0, (100 * value) / measure.highest)}%`,
        background: RISK[measure.grade(one)],
      };
      const shown = withError(value, error, measure.show);
      return [shown, element("div.meter", {}, element("i", { style: bar }))];
    };
    const columns = [
      ["Node or link", name],
      [measure.label, amount, "number"],
    ];
    fill(
      list,
      rows.length
        ? table(columns, rows.slice(0, count), onChoose)
        : empty(wanted ? "Nothing has that name." : "No element stands out."),
      rows.length > count &&
        button(`Show more of ${number(rows.length)}`, () => render(count + MORE_ROWS), "quiet"),
      note(measure.meaning),
    );
  }

  search.addEventListener("input", () => render());
  const show = (chosen) => {
    measure = chosen;
    render();
  };
  return { view: [search, list], show };
}
