// The first screen: every network, with its reliability and freshness.

import { call, networkPath } from "./api.js";
import { deletedCard } from "./changes/lists.js";
import { bringBack } from "./changes/undoing.js";
import { wayOn } from "./changes/writing.js";
import { size, title } from "./dashboard.js";
import { button, element, empty, failure, fill, table } from "./dom.js";
import { ago, estimateError, minutes, nines, reliability, shareLost } from "./format.js";
import { panel } from "./panel.js";
import { changeReport, isActive, statusBadge, unknownBadge, whenChanged } from "./progress.js";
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
      network.isUnknown ? unknownBadge() : statusBadge(network),
      element("small", {}, network.error ? plain(network.error) : network.stage),
    ],
  ],
  ["Analysed", (network) => network.age ?? "not yet", "roomy"],
];

/** A view's `refresh` says whether something is under way, and so worth asking about again soon. */
export function listView(session, [deletedName, deletedBy] = []) {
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
  const [notice, outcome, deleted] = [0, 1, 2].map(() => element("div.stack"));
  const restore = async (change) => {
    const goTo = wayOn();
    try {
      const report = await bringBack(outcome, change);
      if (report?.warnings.length) fill(outcome, changeReport(report));
      else if (report) goTo(`/${networkPath(report.name)}`);
    } catch (error) {
      fill(outcome, failure(error));
    }
  };
  const drawDeleted = whenChanged((deletions) => {
    // Reached again with Back, the address may name a deletion that has been undone.
    const named = deletions.find(({ id }) => id === deletedBy);
    fill(
      notice,
      named &&
        element(
          "p.done",
          {},
          `Deleted ${deletedName}. `,
          button("Bring it back", () => restore(named), "quiet"),
        ),
    );
    fill(deleted, deletions.length > 0 && deletedCard(deletions, access === "write" && restore));
  });
  let known = [];
  async function refresh() {
    const [networks, deletions] = await Promise.all([
      call("GET", "networks"),
      call("GET", "changes?deleted=true"),
    ]);
    // A check alone is no reason to redraw.
    known = networks.map((one) => ({ ...one, checkedAt: null, age: one.analyzedAt && ago(one.analyzedAt) }));
    draw(known);
    drawDeleted(deletions);
    return networks.some(isActive);
  }
  const stored = panel("Stored networks", { query: queries["all-networks"] }, list);
  return {
    name: "Networks",
    content: [
      title("Networks"),
      element("div.stack.pinned", {}, notice, outcome),
      stored,
      access === "write" && uploader(session),
      deleted,
    ],
    refresh,
    loseTouch: () => known.length && draw(known.map((one) => ({ ...one, isUnknown: true }))),
  };
}
