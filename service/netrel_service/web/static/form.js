// Controls for options, made from the service's description of them.

import { element, select } from "./dom.js";
import { markFields } from "./forms/marks.js";
import { labelOf, plain } from "./words.js";

const isUnset = (value) => value == null || (typeof value === "object" && !Object.keys(value).length);
const quoted = (item) => (/[,"]/.test(item) ? `"${item.replaceAll('"', '""')}"` : item);
const items = (text) =>
  [...text.matchAll(/\s*(?:"((?:[^"]|"")*)"|([^,]+))/g)]
    .map(([, inQuotes, bare]) => inQuotes?.replaceAll('""', '"') ?? bare.trim())
    .filter(Boolean);

function asText({ kind, default: usual }, value) {
  // A number that was given stays in sight, since a default may depend on the network.
  if (isUnset(value) || (value === usual && kind !== "number")) return "";
  if (kind === "pairs")
    return Object.entries(value)
      .map((pair) => quoted(pair.join("=")))
      .join(", ");
  if (!Array.isArray(value)) return String(value);
  return value.map((item) => quoted(item.source ? `${item.source}:${item.target}` : item)).join(", ");
}

function asValue({ name, kind }, text) {
  if (kind === "list") return items(text);
  if (kind !== "pairs") return text;
  // In duct=0,999 the comma is a decimal one: what follows it is digits, and no pair.
  const entries = items(text).reduce((done, item) => {
    const isFraction = /^\d+\s*%?$/.test(item) && /=\s*\d+$/.test(done.at(-1));
    return isFraction ? [...done.slice(0, -1), `${done.at(-1)},${item}`] : [...done, item];
  }, []);
  const pairs = entries.map((item) => item.split(/=(?!.*=)/).map((part) => part.trim()));
  if (pairs.some((pair) => pair.length < 2)) {
    const fields = { [name]: "Write it as NAME=VALUE, NAME=VALUE." };
    throw Object.assign(new Error(`Write “${labelOf(name)}” as NAME=VALUE, NAME=VALUE.`), { fields });
  }
  return Object.fromEntries(pairs);
}

function control({ kind, choices, default: usual }, text) {
  const yesOrNo = (value) => (value ? "yes" : "no");
  if (kind === "choice")
    return select(
      [["", usual ?? ""], ...choices.filter((one) => one !== usual).map((one) => [one, one])],
      text,
    );
  if (kind === "switch") {
    const others = [true, false].filter((one) => one !== usual).map((one) => [String(one), yesOrNo(one)]);
    return select([["", usual == null ? "" : yesOrNo(usual)], ...others], text);
  }
  return element("input", { type: "text", value: text, placeholder: usual });
}

export const labelled = ({ name, description }, input, ...more) =>
  element(
    "div.field",
    {},
    element("label", {}, labelOf(name), input),
    more,
    element("small", {}, plain(description)),
  );

/**
 * The common fields, and the others folded away. `special` has views that stand in for some.
 * `changes` gives the `options` that were typed, and the names of those that were emptied, to `clear`.
 * `mark` shows an error at the fields that it names, in place of earlier marks, and says whether it names any.
 * `makeReadOnly` leaves the values to be read, and unfolds those that are set.
 */
export function optionForm(fields, values = {}, special = {}, moreTitle = "More settings") {
  const entries = [];
  function viewOf(field) {
    if (special[field.name]) return special[field.name](field);
    const was = asText(field, values[field.name]);
    const input = control(field, was);
    entries.push({ field, was, input });
    return labelled(field, input);
  }
  const viewByName = new Map(fields.map((field) => [field.name, viewOf(field)]));
  const views = (some) =>
    [...new Set(some.map(({ section }) => section))].map((title) => {
      const members = some.filter(({ section }) => section === title).map(({ name }) => viewByName.get(name));
      return element("fieldset", {}, element("legend", {}, title), element("div.fields", {}, members));
    });
  const [common, others] = [true, false].map((wanted) =>
    views(fields.filter(({ isCommon }) => isCommon === wanted)),
  );
  function changes() {
    const typed = entries
      .map((entry) => ({ ...entry, text: entry.input.value.trim() }))
      .filter(({ text, was }) => text !== was);
    return {
      options: Object.fromEntries(
        typed.filter(({ text }) => text).map(({ field, text }) => [field.name, asValue(field, text)]),
      ),
      clear: typed.filter(({ text }) => !text).map(({ field }) => field.name),
    };
  }
  function makeReadOnly() {
    for (const view of viewByName.values())
      for (const one of view.querySelectorAll("input, select, button"))
        one[one.type === "text" ? "readOnly" : "disabled"] = true;
    for (const { was, input } of entries) if (was) input.closest("details")?.setAttribute("open", "");
  }
  return {
    view: [common, others.length > 0 && element("details", {}, element("summary", {}, moreTitle), others)],
    changes,
    mark: (error) => markFields(viewByName, error),
    makeReadOnly,
  };
}
