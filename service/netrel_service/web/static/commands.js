// What can be done with a stored network as a whole. Whatever changes it asks first.

import { call, download, networkPath } from "./api.js";
import { changesCard } from "./changes/lists.js";
import { actionName, sentence, takeBack } from "./changes/undoing.js";
import { query, requestKey, wayOn } from "./changes/writing.js";
import { ask, button, element, fill, note, select } from "./dom.js";
import { counted, number } from "./format.js";
import { changeReport, follow, progress } from "./progress.js";

const DOWNLOADS = {
  "Report (HTML)": "report",
  "Workbook (xlsx)": "export?format=xlsx",
  "Map layer (GeoJSON)": "export?format=geojson",
  "Tables (CSV)": "export?format=csv",
};

/** Each reports in `outcome`. `attempt` wraps some work so that its failure is shown there. */
export function commands(name, { outcome, drawer, attempt, revisions, canWrite }) {
  const path = networkPath(name);
  const job = (method, route, body) => follow(outcome, call(method, path + route, body));
  const tell = (text, report, heading = "That removed:") =>
    fill(
      outcome,
      element("div.done", { role: "status" }, element("p", {}, text), changeReport(report, heading)),
    );

  const withNewName = (verb, route, suggestion, explanation) =>
    attempt(async () => {
      const goTo = wayOn();
      const input = element("input", { type: "text", required: true, value: suggestion });
      if (!(await ask(`${verb} ${name}`, verb, element("label", {}, "New name", input), note(explanation))))
        return;
      goTo(`/${networkPath((await job("POST", route, { name: input.value.trim() })).name)}`);
    });

  const compare = attempt(async () => {
    const others = (await call("GET", "networks")).map((one) => one.name).filter((other) => other !== name);
    if (!others.length) throw new Error("There is no other network. “Copy” makes one to change and compare.");
    const original = others.findLast((other) => name.startsWith(other));
    const chosen = select(
      others.map((other) => [other, other]),
      original,
    );
    if (!(await ask(`Compare ${name}`, "Compare", element("label", {}, "Against", chosen)))) return;
    location.hash = `/diff/${encodeURIComponent(chosen.value)}/${encodeURIComponent(name)}`;
  });

  const tellOf = (text, report, heading, redo = false) => {
    const opposite = () => undoChange(report.changeId, redo);
    tell(
      [text, " ", report.changeId && button(redo ? "Redo" : "Take it back", opposite, "quiet")],
      report,
      heading,
    );
  };

  let keys = new WeakMap();

  const undoChange = (id, redo) =>
    attempt(async () => {
      const goTo = wayOn();
      const report = await takeBack(outcome, name, id, redo);
      if (!report) return;
      keys = new WeakMap();
      if (!report.exists) return goTo(`/deleted/${encodeURIComponent(name)}/${report.changeId}`);
      const said = `${redo ? "Redid" : "Undid"} the ${actionName(report.action)}. ${sentence(report.description)}`;
      tellOf(said, report, undefined, !redo);
    })();

  const ownChanges = async () =>
    (await call("GET", `${path}/changes`)).filter((change) => !change.isNetworkDeleted);

  const undo = attempt(async () => {
    const last = (await ownChanges()).find((change) => !change.undoneAt);
    if (!last) throw new Error("There is nothing to undo. Edits made in Cypher are not kept.");
    await undoChange(last.id, false);
  });

  let listed = null;

  async function refreshChanges(isWanted) {
    if (!isWanted && !listed?.card.isConnected) return;
    const changes = await ownChanges();
    const text = JSON.stringify(changes);
    if (!isWanted && (text === listed.text || !listed.card.isConnected)) return;
    const choose = (change) => undoChange(change.id, Boolean(change.undoneAt));
    listed = { text, card: changesCard(changes, canWrite && choose, () => fill(drawer)) };
    fill(drawer, listed.card);
  }

  const remove = attempt(async () => {
    const [goTo, write] = [wayOn(), revisions.begin()];
    const explanation = note(
      "Its results, its history and your relationships to it go too. The list of networks can bring it back.",
    );
    if (!(await ask(`Delete ${name}?`, "Delete", explanation))) return;
    const report = await write((revision) => job("DELETE", query({ revision })));
    goTo(`/deleted/${encodeURIComponent(name)}/${report.changeId}`);
  });

  const accept = (rows, analyzedRevision) =>
    attempt(async () => {
      const write = revisions.begin();
      const price = (row) => (row.cost == null ? "" : `, at a cost of ${number(row.cost)}`);
      const what = (row) =>
        (row.label ? `Link ${row.label}` : `Switch on ${row.linkName} at ${row.nodeName}`) + price(row);
      const total =
        rows.length > 1 &&
        rows.every((row) => row.cost != null) &&
        rows.reduce((sum, row) => sum + row.cost, 0);
      const content = [
        element(
          "ul",
          {},
          rows.map((row) => element("li", {}, what(row))),
        ),
        total !== false && element("p", {}, `In all: ${number(total)}`),
        note(
          "This changes the stored network. “Undo” takes it back, and “Copy” makes a scenario to try it in.",
        ),
      ];
      if (!(await ask(`Build this in ${name}?`, "Build", content))) return;
      const body = { ranks: rows.map((row) => row.rank), analyzedRevision };
      const report = await write(() => job("POST", `/accept${query({ requestKey: requestKey() })}`, body));
      tellOf(`Built ${counted(rows.length, "recommendation")}.`, report);
    })();

  /** A removal asks first. The same `changes` twice, as from a second click, are made once. */
  const edit = (changes, label = "this") =>
    attempt(async () => {
      const write = revisions.begin();
      if (!keys.has(changes)) keys.set(changes, requestKey());
      const send = (manner) =>
        write((revision) =>
          job("PATCH", query({ revision, requestKey: keys.get(changes), ...manner }), changes),
        );
      let mend = false;
      if (changes.removeNode || changes.removeLink) {
        const preview = await send({ dryRun: true });
        mend = preview.needsMending;
        const { losses, furtherLosses } = mend ? await send({ dryRun: true, mend }) : preview;
        const content = [
          changeReport({ ...preview, losses, furtherLosses }, "That also removes:"),
          note("“Undo” takes it back."),
        ];
        if (!(await ask(`Remove ${label}?`, mend ? "Remove and mend" : "Remove", content))) return;
      }
      tellOf("Changed.", await send({ mend }), "That also removed:");
    })();

  const configure = (changes, text) =>
    attempt(async () =>
      tellOf(text, await revisions.begin()(() => call("PATCH", `${path}/options`, changes))),
    )();

  const downloads = element(
    "details.menu",
    {},
    element("summary", {}, "Download"),
    element(
      "div",
      {},
      Object.entries(DOWNLOADS).map(([text, route]) =>
        button(
          text,
          attempt(async () => {
            downloads.open = false;
            fill(outcome, progress({ stage: "Writing the file" }));
            await download(`${path}/${route}`);
            fill(outcome);
          }),
          "quiet",
        ),
      ),
    ),
  );

  return {
    accept,
    edit,
    configure,
    tellOf,
    refreshChanges,
    forReaders: [
      button(
        "Changes",
        attempt(() => refreshChanges(true)),
      ),
      button("Compare", compare),
      downloads,
    ],
    forWriters: [
      button(
        "Analyse again",
        attempt(() => call("POST", `${path}/run`)),
      ),
      button(
        "Copy",
        withNewName(
          "Copy",
          "/copy",
          `${name} scenario`,
          "The copy has the same data, settings and services. Change it, and then compare the two.",
        ),
      ),
      button(
        "Rename",
        withNewName(
          "Rename",
          "/rename",
          name,
          "Queries and alerts of your own that name it will need the new name.",
        ),
      ),
      button("Undo", undo),
      button("Delete", remove),
    ],
  };
}
