// The classes of asset in a network, with a place to type the failure data of each.

import { call } from "../api.js";
import { query } from "../changes/writing.js";
import { button, element, failure, fill, note, select, table } from "../dom.js";
import { counted, number } from "../format.js";

/**
 * @typedef {Record<string, string | number | null>} Row A row of the option `failureClasses`.
 * @typedef {object} AssetClass
 * @property {"link" | "node"} element
 * @property {string} label
 * @property {string} where
 * @property {number} count
 * @property {number | null} lengthKm
 * @property {number} ownCount
 * @property {number} defaultCount
 * @property {Row | null} row
 * @typedef {{properties: string[], by: string, inForce: AssetClass[], found: AssetClass[]}} AssetClasses
 */

/** @type {[string, string][]} */
const UNITS = [
  ["outagesPerKmYear", "faults a km and year"],
  ["outagesPerYear", "faults a year, each"],
  ["mtbfHours", "hours between faults"],
  ["availability", "availability"],
  ["unavailability", "unavailability"],
];

/** @param {AssetClass} group */
const keyOf = ({ element: kind, where }) => `${kind} ${where}`;

/** @param {AssetClass} group */
function editor(group) {
  const { row, label } = group;
  const units = UNITS.filter(([name]) => name !== "outagesPerKmYear" || group.element === "link");
  const usual = group.lengthKm ? "outagesPerKmYear" : "outagesPerYear";
  const chosen = units.find(([name]) => row?.[name] != null)?.[0] ?? usual;
  const rate = element("input", {
    type: "text",
    size: 8,
    value: row?.[chosen],
    "aria-label": `Rate of ${label}`,
  });
  const unit = select(units, chosen, { "aria-label": `Unit of ${label}` });
  const repair = element("input", {
    type: "text",
    size: 6,
    value: row?.repairHours,
    "aria-label": `Repair hours of ${label}`,
  });
  /** @returns {Row[]} None if nothing is typed. */
  function typed() {
    const values = [
      [unit.value, rate.value.trim()],
      ["repairHours", repair.value.trim()],
    ].filter(([, text]) => text);
    const identity = { name: row?.name ?? null, element: group.element, where: group.where };
    return values.length ? [{ ...identity, ...Object.fromEntries(values) }] : [];
  }
  return { group, rate, unit, repair, typed };
}

/** @typedef {ReturnType<typeof editor>} Editor */

/** @param {Editor[]} editors */
function classTable(editors) {
  /** @param {AssetClass} group */
  const state = ({ row, count, ownCount, defaultCount }) =>
    row
      ? "a class in force"
      : [
          ownCount > 0 && `${ownCount === count ? "all" : number(ownCount)} with data of their own`,
          defaultCount > 0 && `${defaultCount === count ? "all" : number(defaultCount)} without data`,
        ]
          .filter(Boolean)
          .join(", ");
  /** @type {[string, (one: Editor) => unknown, string?][]} */
  const columns = [
    ["Class", ({ group }) => [element("span.name", {}, group.label), element("small", {}, state(group))]],
    ["Count", ({ group }) => counted(group.count, group.element), "number"],
    ["km", ({ group }) => group.lengthKm != null && number(group.lengthKm), "number"],
    ["Rate", ({ rate }) => rate],
    ["", ({ unit }) => unit],
    ["Repair hours", ({ repair }) => repair],
  ];
  return table(columns, editors, null);
}

/**
 * An element takes the first row that matches, so those that only name a kind, or nothing, come last.
 * @param {Editor[]} editors
 */
function rowsOf(editors) {
  /** @param {Row} row */
  const breadth = ({ where }) => (where ? Number(/^kind = '[^']*'$/.test(String(where))) : 2);
  const rows = editors.filter(({ group }) => group.row).flatMap((one) => one.typed());
  for (const row of editors.filter(({ group }) => !group.row).flatMap((one) => one.typed())) {
    const wider = rows.findIndex((other) => breadth(other) > breadth(row));
    rows.splice(wider < 0 ? rows.length : wider, 0, row);
  }
  return rows;
}

/**
 * @param {string} path
 * @param {((changes: object) => Promise<void>) | false} save Takes a change of options. Readers have none.
 * @param {() => void} onClose
 */
export async function classesCard(path, save, onClose) {
  /** @type {Map<string, Editor>} What is typed stays when the planner groups by something else. */
  const editors = new Map();
  const [list, outcome] = [element("fieldset", { disabled: !save }), element("div.stack")];
  /** @param {string} by */
  async function show(by) {
    /** @type {AssetClasses} */
    const classes = await call("GET", `${path}/classes${query({ by })}`);
    const shown = [...classes.inForce, ...classes.found];
    for (const group of shown) if (!editors.has(keyOf(group))) editors.set(keyOf(group), editor(group));
    const keys = new Set(shown.map(keyOf));
    fill(
      list,
      classTable([...editors.values()].filter((one) => keys.has(keyOf(one.group)) || one.typed().length)),
    );
    return classes;
  }
  /** @param {unknown} error */
  const refuse = (error) => fill(outcome, failure(error));
  const { properties, by } = await show("kind");
  const grouping = select(
    properties.map((name) => [name, name]),
    by,
    { onchange: () => show(grouping.value).catch(refuse) },
  );
  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    const failureClasses = rowsOf([...editors.values()]);
    if (save)
      save(failureClasses.length ? { options: { failureClasses } } : { clear: ["failureClasses"] }).catch(
        refuse,
      );
  }
  return element(
    "form.card",
    { "aria-label": "Failure data", onsubmit },
    element("header", {}, element("h2", {}, "Failure data"), button("Close", onClose, "quiet")),
    note(
      "An element takes its own data first, and then that of the first class that it is in. Empty a class to remove it.",
    ),
    element("div.actions", {}, element("label", {}, "Group by", grouping)),
    list,
    outcome,
    save && element("div.actions", {}, element("button.primary", {}, "Save and analyse")),
  );
}
