// Taking a planner's files: first showing how they are read, and then storing them.

import { call } from "./api.js";
import { button, card, element, failure, fill } from "./dom.js";
import { optionForm } from "./form.js";
import { columnChooser, inspectionView } from "./preview.js";
import { changeReport, follow } from "./progress.js";
import { labelOf, plain } from "./words.js";

const ASKED_FIRST = ["linkAvailability", "nodeAvailability", "outagesPerKmYear", "repairHours"];

export function uploader(session, onImported) {
  const review = element("div.stack");
  const take = (files) => files.length && fill(review, reviewOf(files, session, onImported));
  const picker = element("input", { type: "file", multiple: true, "aria-label": "Network files" });
  picker.addEventListener("change", () => {
    take([...picker.files]);
    picker.value = "";
  });
  const zone = element(
    "label.drop",
    {
      ondragover: (event) => {
        event.preventDefault();
        zone.classList.add("over");
      },
      ondragleave: () => zone.classList.remove("over"),
      ondrop: (event) => {
        event.preventDefault();
        zone.classList.remove("over");
        take([...event.dataTransfer.files]);
      },
    },
    picker,
    element("strong", {}, "Drop a network's files here, or click to choose"),
    element(
      "span",
      {},
      "CSV, Excel, GIS layers, KML, EPANET, pandapower, PSS/E, GTFS and more. Tables of nodes or valves go in with their network; circuits come later, under Settings.",
    ),
  );
  return card("Add a network", zone, review);
}

function reviewOf(files, { settings, reading: readingFields, columnRoles }, onImported) {
  const [found, outcome] = [
    element("section.stack", { "aria-label": "What was read" }),
    element("div.stack"),
  ];
  const chooser = columnChooser(columnRoles, inspect);
  const others = readingFields.filter(({ name }) => name !== "columns" && name !== "units");
  const reading = optionForm(others, {}, {}, "More about reading these files");
  const readingView = element("div", { onchange: inspect }, reading.view);
  const defaults = optionForm(settings.filter(({ name }) => ASKED_FIRST.includes(name)));
  const name = element("input", { type: "text", value: files[0].name.replace(/\.[^.]*$/, "") });
  const store = button("Store and analyse", () => send(), "primary");
  let turn = 0;

  function sent(path, fields) {
    const form = new FormData();
    for (const file of files) form.append("files", file);
    form.append("reading", JSON.stringify({ ...reading.changes().options, ...chooser.reading() }));
    for (const [key, value] of Object.entries(fields)) form.append(key, value);
    return call("POST", path, form);
  }

  async function inspect() {
    // Each reading has a place of its own, so that a slow answer cannot overwrite a later one.
    const [mine, place] = [++turn, element("div.stack")];
    store.disabled = true;
    fill(found, place);
    fill(outcome);
    try {
      const preview = await follow(place, sent("inspect", {}));
      if (mine !== turn) return;
      chooser.show(preview);
      store.disabled = !preview.inspection;
      const isAskedFor = ({ name }) => plain(preview.problem ?? "").includes(`“${labelOf(name)}”`);
      if (others.some(isAskedFor)) readingView.querySelector("details").open = true;
      fill(
        place,
        preview.inspection
          ? inspectionView(preview.inspection, columnRoles)
          : failure({ message: preview.problem }),
      );
    } catch (error) {
      fill(place, failure(error));
    }
  }

  const upload = async (fields) =>
    follow(
      outcome,
      sent("networks", {
        name: name.value.trim(),
        options: JSON.stringify(defaults.changes().options),
        ...fields,
      }),
    );

  async function send(fields = {}) {
    try {
      onImported((await upload(fields)).name);
    } catch (error) {
      if (error.status !== 409) return fill(outcome, failure(error));
      const preview = await upload({ dryRun: true }).catch((refusal) => ({
        losses: [],
        warnings: [refusal.message],
      }));
      const replace = [
        button("Replace it", () => send({ replace: true })),
        preview.losses.length > 0 && button("Keep my edits", () => send({ replace: true, keepEdits: true })),
      ];
      fill(
        outcome,
        failure(error),
        changeReport(preview, "Replacing it removes or overwrites:"),
        element("div.actions", {}, replace),
      );
    }
  }

  inspect();
  return [
    element("div.pair", {}, found, element("div.stack", {}, chooser.view, readingView)),
    defaults.view,
    element("div.actions.last", {}, element("label", {}, "Name", name), store),
    outcome,
  ];
}
