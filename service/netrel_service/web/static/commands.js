// What can be done with a stored network as a whole. Whatever changes it asks first.

import { call, download, networkPath } from "./api.js";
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
export function commands(name, outcome, attempt) {
  const path = networkPath(name);
  const job = (method, route, body) => follow(outcome, call(method, path + route, body));
  const tell = (text, report, heading = "That removed:") =>
    fill(
      outcome,
      element("div.done", { role: "status" }, element("p", {}, text), changeReport(report, heading)),
    );

  const withNewName = (verb, route, suggestion, explanation) =>
    attempt(async () => {
      const input = element("input", { type: "text", required: true, value: suggestion });
      if (!(await ask(`${verb} ${name}`, verb, element("label", {}, "New name", input), note(explanation))))
        return;
      location.hash = `/${networkPath((await job("POST", route, { name: input.value.trim() })).name)}`;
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

  const undo = attempt(async () => {
    if (!(await ask(`Take back the last import, edit or accept of ${name}?`, "Undo"))) return;
    const report = await job("POST", "/undo");
    if (!report.exists) location.hash = "/";
    const redo = attempt(async () =>
      tell(`Redid the ${report.action}.`, await job("POST", "/undo?redo=true")),
    );
    tell([`Undid the ${report.action}. `, button("Redo", redo, "quiet")], report);
  });

  const remove = attempt(async () => {
    const explanation = note(
      "Its results, its history and your relationships to it go too. The next screen can bring it back.",
    );
    if (!(await ask(`Delete ${name}?`, "Delete", explanation))) return;
    await job("DELETE", "");
    location.hash = `/deleted/${encodeURIComponent(name)}`;
  });

  const accept = (rows, analyzedRevision) =>
    attempt(async () => {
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
      const report = await job("POST", "/accept", { ranks: rows.map((row) => row.rank), analyzedRevision });
      tell(
        [`Built ${counted(rows.length, "recommendation")}. `, button("Take it back", undo, "quiet")],
        report,
      );
    })();

  const edit = (changes) =>
    attempt(async () =>
      tell(
        ["Changed. ", button("Take it back", undo, "quiet")],
        await job("PATCH", "", changes),
        "That also removed:",
      ),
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
    configure: (changes) => attempt(() => call("PATCH", `${path}/options`, changes))(),
    forReaders: [button("Compare", compare), downloads],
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
