// The customer indices of each feeder or region, and a colour for each on the map.

import { element, note, table } from "../dom.js";
import { number, withError } from "../format.js";
import { BLUE, RISK, SERIES } from "../palette.js";
import { panel } from "../panel.js";

/**
 * @typedef {"saifi" | "saidiHours" | "maifi" | "energyNotSupplied"} Index
 * @typedef {{name: string, customers: number, method: string} & Record<Index | `${Index}Error`, number | null>} Area
 * @typedef {{areaName?: string | null}} Node
 * @typedef {{ends: Node[], normallyOpen?: boolean}} Link
 */

const NO_AREA = "(none)";
const COLOURS = [...SERIES, BLUE];
const MOST_IN_LEGEND = COLOURS.length;
const MOST_ROWS = 500;

/**
 * Beyond the first few areas the colours repeat, so the legend names only those.
 * @param {Area[]} areas
 * @returns {{of: (part: Node | Link) => string, colours: string[], legend: [string, string][]}}
 */
export function areaColours(areas) {
  const names = areas.map(({ name }) => name).filter((name) => name !== NO_AREA);
  const colours = new Map(names.map((name, at) => [name, COLOURS[at % COLOURS.length]]));
  /** @param {Node} node */
  const ofNode = (node) => colours.get(node.areaName ?? NO_AREA);
  /** @param {Node | Link} part */
  const of = (part) => {
    const own = new Set(("ends" in part ? part.ends : [part]).flatMap((node) => ofNode(node) ?? []));
    return own.size === 1 ? [...own][0] : RISK[0];
  };
  return { of, colours: [RISK[0], ...COLOURS], legend: [...colours].slice(0, MOST_IN_LEGEND) };
}

/**
 * @param {{analysis: {areas?: Area[]}, queries: Record<string, string>}} dashboard
 * @returns {HTMLElement | null}
 */
export function areasPanel({ analysis: { areas }, queries }) {
  if (!areas?.length) return null;
  /** @type {(heading: string, index: Index) => [string, (area: Area) => string, string]} */
  const column = (heading, index) => [
    heading,
    (area) => (area[index] === null ? "" : withError(area[index], area[`${index}Error`])),
    "number",
  ];
  const columns = [
    ["Area", (/** @type {Area} */ area) => area.name],
    ["Customers", (/** @type {Area} */ area) => number(area.customers), "number"],
    column("SAIFI", "saifi"),
    column("SAIDI, h", "saidiHours"),
    column("MAIFI", "maifi"),
    column("Demand × hours", "energyNotSupplied"),
  ];
  const shown =
    areas.length > MOST_ROWS ? `These are the first ${MOST_ROWS} of ${number(areas.length)}. ` : "";
  return panel(
    "Areas",
    { query: queries.areas },
    element("div.entries", {}, table(columns, areas.slice(0, MOST_ROWS), null)),
    note(`Those that lose the most customer-hours come first. ${shown}Method: ${areas[0].method}.`),
  );
}
