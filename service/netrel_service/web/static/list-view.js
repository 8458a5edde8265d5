// The first screen: every network, with its reliability and freshness.

import { call, networkPath } from "./api.js";
import { size, title } from "./dashboard.js";
import { element, empty, fill, table } from "./dom.js";
import { ago, estimateError, isSupply, minutes, nines, reliability, shareLost } from "./format.js";
import { panel } from "./panel.js";
import { isActive, statusBadge, whenChanged } from "./progress.js";
import { uploader } from "./upload.js";

const open = (name) => (location.hash = `/${networkPath(name)}`);
const analysed = (cell) => (network) => (network.method ? cell(answer(network)) : "");

/** The reliability, or where the question is supply, the share supplied in its place. */
function answer(network) {
  const { suppliedShareValue: value, suppliedShareLow: low, suppliedShareHigh: high } = network;
  const suppliedShare = value != null && { value, low, high, method: network.suppliedShareMethod };
  const result = { question: network.question, suppliedShare, combined: network };
  return isSupply(result) ? { ...shareLost(result), reliability: value, of: "demand supplied" } : network;
}

const COLUMNS = [
  [
    "Network",
    (network) => [
      element("a.name", { href: `#/${networkPath(network.name)}` }, network.name),
      network.nodeCount != null && element("small", {}, size(network)),
    ],
  ],
  [
    "Reliability",
    analysed((one) => [element("strong", {}, reliability(one)), element("small", {}, one.of ?? "connected")]),
    "number",
  ],
  ["Nines", analysed((network) => nines(network.unreliability)), "number"],
  [
    "Min a year lost",
    analysed((network) => [minutes(network.unreliability), element("small", {}, estimateError(network))]),
    "number",
  ],
  ["Status", (network) => [statusBadge(network), element("small", {}, network.error ?? network.stage)]],
  ["Analysed", (network) => network.age ?? "not yet"],
];

/** A view's `refresh` says whether something is under way, and so worth asking about again soon. */
export function listView({ access, queries }) {
  const list = element("div", {}, empty("Loading…"));
  const hint =
    access === "write"
      ? "Drop a file below, or run `netrel demo` for an example."
      : "This token cannot add one.";
  const draw = whenChanged((networks) =>
    fill(
      list,
      networks.length
        ? table(COLUMNS, networks, ({ name }) => open(name))
        : empty(`No networks yet. ${hint}`),
    ),
  );
  async function refresh() {
    const networks = await call("GET", "networks");
    // A check alone is no reason to redraw.
    draw(networks.map((one) => ({ ...one, checkedAt: null, age: one.analyzedAt && ago(one.analyzedAt) })));
    return networks.some(isActive);
  }
  const stored = panel("Stored networks", { queries: [queries["all-networks"]] }, list);
  return {
    name: "Networks",
    content: [title("Networks"), stored, access === "write" && uploader(open)],
    refresh,
  };
}
