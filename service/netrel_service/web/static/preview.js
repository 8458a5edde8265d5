// What some files would be read as, and the table in which a planner says what their columns hold.

import { element, facts, fill, select, table } from "./dom.js";
import { counted, number } from "./format.js";
import { plain } from "./words.js";

export function inspectionView(found, roles) {
  const labels = new Map(roles.map(({ name, label }) => [name, label]));
  const properties = ["node", "link"].flatMap((kind) =>
    found[`${kind}Properties`].filter(({ used }) => used).map((one) => ({ ...one, kind })),
  );
  const range = ({ low, high, example }) =>
    low == null ? example : [...new Set([low, high])].map((end) => number(end, 8)).join(" to ");
  const unit = (name) =>
    ({ Km: " (km)", Hours: " (hours)", PerYear: " (a year)", PerKmYear: " (a km and year)" })[
      name.match(/(PerKmYear|PerYear|Km|Hours)$/)?.[0]
    ] ?? "";
  return [
    element(
      "p.verdict",
      {},
      `Read as ${counted(found.nodeCount, "node")} and ${counted(found.linkCount, "link")}.`,
    ),
    facts(
      ["Sources", number(found.sourceCount)],
      [
        "With failure data",
        `${counted(found.linksWithFailureData, "link")} and ${counted(found.nodesWithFailureData, "node")}`,
      ],
      found.parallelLinkCount > 0 && ["Parallel links", number(found.parallelLinkCount)],
      found.componentCount > 1 && [
        "Separate parts",
        `${number(found.componentCount)}, with ${counted(found.isolatedNodeCount, "node")} alone`,
      ],
      found.segmentCount != null && [
        "Devices",
        `${counted(found.breakerCount, "breaker")}, ${number(found.switchCount)} switches or valves and ${counted(found.tieCount, "tie")}, in ${counted(found.segmentCount, "segment")}`,
      ],
      found.nodesFedOnlyByTies.length > 0 && [
        "Fed only by a tie",
        found.nodesFedOnlyByTies.slice(0, 10).join(", "),
      ],
    ),
    properties.length > 0 &&
      table(
        [
          ["Used", ({ name }) => (labels.get(name) ?? name) + unit(name)],
          ["Given for", ({ count, kind }) => counted(count, kind)],
          ["Range or example", range],
        ],
        properties,
      ),
    found.notices.length > 0 && [
      element("h3", {}, "Assumed, folded or left out"),
      element(
        "ul",
        {},
        found.notices.map((notice) => element("li", {}, plain(notice))),
      ),
    ],
  ];
}

/** `show` adds the columns that a preview has found. `reading` gives the options `columns` and `units`. */
export function columnChooser(roles, onChange) {
  const columns = new Map();
  const view = element("div.stack");
  const refusals = roles
    .filter(({ canBeDeclined }) => canBeDeclined)
    .map((role) => ({ role, box: element("input", { type: "checkbox", onchange: onChange }) }));

  function row(name, example) {
    const choices = [["", "As recognised"], ...roles.map((role) => [role.name, role.label])];
    const role = select(choices, "", { "aria-label": `${name} holds` });
    const unit = select([], "", { "aria-label": `Unit of ${name}` });
    const offerUnits = () => {
      const units = new Set(
        roles.filter((one) => !role.value || one.name === role.value).flatMap((one) => one.units),
      );
      fill(
        unit,
        ["", ...units].map((value) => element("option", { value }, value || "As named")),
      );
      unit.disabled = !units.size;
    };
    role.addEventListener("change", () => {
      for (const other of columns.values())
        if (other.role !== role && other.role.value === role.value) other.role.value = "";
      offerUnits();
      onChange();
    });
    unit.addEventListener("change", onChange);
    offerUnits();
    return { name, example, role, unit };
  }

  function show({ columns: tables }) {
    const known = columns.size;
    for (const [name, example] of Object.values(tables).flatMap(Object.entries)) {
      if (!columns.has(name)) columns.set(name, row(name, example));
    }
    const layout = [
      ["Column", ({ name, example }) => [element("span.name", {}, name), element("small", {}, example)]],
      ["Holds", ({ role }) => role],
      ["Unit", ({ unit }) => unit],
    ];
    if (columns.size > known) {
      const boxes = refusals.map(({ role, box }) => element("label.check", {}, box, role.label));
      fill(
        view,
        table(layout, [...columns.values()]),
        element("fieldset", {}, element("legend", {}, "No column holds"), element("div.actions", {}, boxes)),
      );
    }
  }

  function reading() {
    const chosen = (part) => [...columns.values()].filter((column) => column[part].value);
    const declined = refusals.filter(({ box }) => box.checked).map(({ role }) => [role.name, "none"]);
    return {
      columns: Object.fromEntries([
        ...declined,
        ...chosen("role").map(({ name, role }) => [role.value, name]),
      ]),
      units: Object.fromEntries(chosen("unit").map(({ name, unit }) => [name, unit.value])),
    };
  }
  return { view, show, reading };
}
