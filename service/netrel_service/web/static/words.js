// Messages are written for the command line. On the live page they name its controls instead.

const COMMANDS = {
  "`netrel run`": "“Analyse again”",
  "`netrel undo`": "“Undo”",
  "`netrel copy`": "“Copy”",
  "`netrel list`": "“All networks”",
  "`netrel show --wait`": "The next analysis",
  "`netrel show`": "This page",
};
const VALUE = /'[^']*'|"[^"]*"|[^\s=]+=\S*?(?=[.,;)]*(?:\s|$))/.source;
const CHOICE = /(?:keep|fold|merge|auto|exact|bounded|sampled|comma|none|EPSG:\d+|TCV)\b/.source;
const FLAG = new RegExp(
  `(?<![^\\s(])(?:([Ss]ay) )?--(no-)?([a-z]+(?:-[a-z]+)*)(?: (${VALUE}|${CHOICE}))?`,
  "g",
);

let options = null;
let roles = new Map();

export const labelOf = (name) => {
  const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return (words[0].toUpperCase() + words.slice(1))
    .replace("Crs", "Coordinate system")
    .replace("km year", "km and year");
};

export function knowControls({ settings, reading, columnRoles }) {
  options = new Set([...settings, ...reading].map(({ name }) => name));
  roles = new Map(columnRoles.map(({ name, label }) => [name, label]));
}

/** The choices in the table of columns that a value of --columns or --units stands for. */
function choices(name, value) {
  const control = name === "units" ? "“Unit”" : value?.endsWith("=none") ? "“No column holds”" : "“Holds”";
  if (!value) return control;
  const pairs = /^['"]/.test(value) ? [value.slice(1, -1)] : value.split(",");
  const words = pairs.map((pair) => {
    const [key, given] = name === "units" ? pair.split(/=(?!.*=)/) : pair.split(/=(.*)/);
    if (name === "units") return `${given} for ${key}`;
    const role = key === "PROPERTY" ? "its meaning" : `“${roles.get(key) ?? key}”`;
    return given === "NAME" || given === "none" ? role : `${role} for ${given}`;
  });
  return `${words.join(" and ")} under ${control}`;
}

/** A notice, with the options of its remedy as the live page's controls, or else as flags. */
export function worded({ words, remedy, side }) {
  const spell = (name) =>
    options ? `“${labelOf(name)}”` : `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
  const opening = side && `${labelOf(side)} the change:`;
  return [opening, plain(words), remedy.replace(/\{(\w+)\}/g, (_, name) => spell(name))]
    .filter(Boolean)
    .join(" ");
}

export function plain(message) {
  if (!options) return message;
  const text = Object.entries(COMMANDS).reduce((done, pair) => done.replaceAll(...pair), message);
  const named = text.replace(FLAG, (whole, say, no, flag, value) => {
    const name = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (!options.has(name)) return whole;
    const verb = (word) => (say ? `${say === "Say" ? word[0].toUpperCase() + word.slice(1) : word} ` : "");
    if (name === "columns" || name === "units") return verb("choose") + choices(name, value);
    const given = no ? "no" : value;
    return `${verb("set")}“${labelOf(name)}”${given ? ` ${say ? "to" : "set to"} ${given}` : ""}`;
  });
  return named.replace(/\b(\w+)=NAME\b/g, (whole, key) => (roles.has(key) ? `“${roles.get(key)}”` : whole));
}
