// The first screen: every network, with its reliability and freshness.

import { call, networkPath } from "./api.js";
import { size, title } from "./dashboard.js";
import { button, element, empty, failure, fill, table } from "./dom.js";
import { ago, estimateError, minutes, nines, reliability, shareLost } from "./format.js";
import { panel } from "./panel.js";
import { follow, isActive, statusBadge, whenChanged } from "./progress.js";
import { uploader } from "./upload.js";
import { plain } from "./words.js";

const open = (name) => (location.hash = `/${networkPath(name)}`);
const analysed = (cell) => (network) => (network.method ? cell(answer(network)) : "");

/** The reliability, or the share supplied or served where that is the question. */
function answer(network) {
  const share = (name) =>
    network[`${name}Value`] != null && {
      value: network[`${name}Value`],
      low: network[`${name}Low`],
      high: network[`${name}High`],
      method: network[`${name}Method`],
    };
  const [suppliedShare, servedShare] = [share("suppliedShare"), share("servedShare")];
  return shareLost({ question: network.question, suppliedShare, servedShare, combined: network });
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
    analysed((one) => [element("strong", {}, reliability(one)), element("small", {}, one.of)]),
    "number",
  ],
  ["Nines", analysed((network) => nines(network.unreliability)), "number.roomy"],
  [
    "Min a year lost",
    analysed((network) => [minutes(network.unreliability), element("small", {}, estimateError(network))]),
    "number",
  ],
  [
    "Status",
    (network) => [
      statusBadge(network),
      element("small", {}, network.error ? plain(network.error) : network.stage),
    ],
  ],
  ["Analysed", (network) => network.age ?? "not yet", "roomy"],
];

/** A view's `refresh` says whether something is under way, and so worth asking about again soon. */
export function listView(session, justDeleted) {
  const { access, queries } = session;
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
  const restore = () =>
    follow(deleted, call("POST", `${networkPath(justDeleted)}/undo`)).then(
      () => open(justDeleted),
      (error) => fill(deleted, failure(error)),
    );
  const deleted = element(
    "div.stack",
    {},
    justDeleted &&
      element("p.done", {}, `Deleted ${justDeleted}. `, button("Bring it back", restore, "quiet")),
  );
  const stored = panel("Stored networks", { queries: [queries["all-networks"]] }, list);
  return {
    name: "Networks",
    content: [title("Networks"), deleted, stored, access === "write" && uploader(session, open)],
    refresh,
  };
}
