// Taking a planner's files: first showing how they are read, and then storing them.

import { call, networkPath } from "./api.js";
import { wayOn } from "./changes/writing.js";
import { button, card, element, failure, fill } from "./dom.js";
import { optionForm } from "./form.js";
import { columnChooser, inspectionView } from "./preview.js";
import { changeReport, follow } from "./progress.js";
import { labelOf, plain } from "./words.js";

const ASKED_FIRST = ["linkAvailability", "nodeAvailability", "outagesPerKmYear", "repairHours"];
const TABLES = ["services", "candidates", "failureClasses"];

export function uploader(session) {
  const review = element("div.stack");
  const take = (files) => files.length && fill(review, reviewOf(files, session));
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

function reviewOf(files, { settings, reading: readingFields, columnRoles }) {
  const [found, outcome] = [
    element("section.stack", { "aria-label": "What was read" }),
    element("div.stack"),
  ];
  const chooser = columnChooser(columnRoles, inspect);
  const others = readingFields.filter(({ name }) => name !== "columns" && name !== "units");
  const reading = optionForm(others, {}, {}, "More about reading these files");
  const readingView = element("div", { onchange: inspect }, reading.view);
  const asked = settings
    .filter(({ name }) => !TABLES.includes(name))
    .map((field) => ({ ...field, isCommon: ASKED_FIRST.includes(field.name) }));
  const defaults = optionForm(asked);
  const name = element("input", {
    type: "text",
    value: files[0].name.replace(/\.[^.]*$/, ""),
    oninput: () => fill(outcome),
  });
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
    follow(outcome, sent("networks", { options: JSON.stringify(defaults.changes().options), ...fields }));

  const refuse = (error) => fill(outcome, !defaults.mark(error) && failure(error));

  async function send(fields = { name: name.value.trim() }) {
    const goTo = wayOn();
    try {
      goTo(`/${networkPath((await upload(fields)).name)}`);
    } catch (error) {
      if (error.status === 409) await offerToReplace(fields.name, error).catch(refuse);
      else refuse(error);
    }
  }

  /** The buttons hold for the network and the revision that were compared, whatever is typed afterwards. */
  async function offerToReplace(taken, error) {
    const compare = (manner) => upload({ name: taken, dryRun: true, ...manner });
    // Without the data that it drops, a network may not do for its settings.
    const preview = await compare({}).catch(async (refusal) => ({
      ...(await compare({ keepData: true })),
      refusal,
    }));
    const keep = element("input", { type: "checkbox", checked: true });
    const mayKeep = preview.refusal || preview.droppedData.length > 0;
    const replace = (manner) => () =>
      send({
        name: taken,
        replace: true,
        keepData: mayKeep ? keep.checked : false,
        ...(preview.replacedRevision && { revision: preview.replacedRevision }),
        ...manner,
      });
    fill(
      outcome,
      failure(error),
      preview.refusal && failure(preview.refusal),
      changeReport(preview, `Replacing ${taken} removes or overwrites:`),
      mayKeep && element("label.check", {}, keep, "Keep the data that the new files do not give"),
      element(
        "div.actions",
        {},
        button("Replace it", replace({})),
        preview.losses.length > preview.droppedData.length &&
          button("Keep my edits", replace({ keepEdits: true })),
      ),
    );
  }

  inspect();
  return [
    element("div.pair", {}, found, element("div.stack", {}, chooser.view, readingView)),
    defaults.view,
    element("div.actions.last", {}, element("label", {}, "Name", name), store),
    outcome,
  ];
}
