// The settings that a stored network is analysed with.

import { call } from "./api.js";
import { query } from "./changes/writing.js";
import { button, element, failure, fill, note } from "./dom.js";
import { labelled, optionForm } from "./form.js";
import { counted } from "./format.js";
import { follow } from "./progress.js";

/** `saving` has `onSaved`, which gets what the service reports. Without it, the settings are only shown. */
export async function settingsCard(path, fields, serviceCount, saving, onClose) {
  const values = await call("GET", `${path}/options?given=true`);
  const outcome = element("div.stack");
  let write = saving && saving.revisions.begin();
  const attempt = (work) => async (event) => {
    event.preventDefault();
    try {
      const report = await work();
      if (report) saving.onSaved(report);
    } catch (error) {
      // What was typed stays, and saving again lays it over the network as the page shows it by then.
      if (error.message.includes("has changed since you saw it"))
        write = (send) => saving.revisions.begin()(send);
      if (form.mark(error)) fill(outcome);
      else fill(outcome, failure(error)).scrollIntoView({ block: "nearest" });
    }
  };
  // Whatever else has been typed is saved along with a table, so that it is not lost.
  const save = ({ options = {}, clear = [] } = {}) => {
    const typed = form.changes();
    const body = { options: { ...typed.options, ...options }, clear: [...typed.clear, ...clear] };
    return write((revision) => call("PATCH", `${path}/options${query({ revision })}`, body));
  };
  const table = (noun, count, description, presets) => (field) => {
    if (!saving) return labelled(field, element("input", { type: "text", value: counted(count ?? 0, noun) }));
    const upload = attempt(async () => {
      const body = new FormData();
      if (!picker.files.length) return null;
      body.append("file", picker.files[0]);
      picker.value = "";
      const { options, clear } = form.changes();
      body.append("options", JSON.stringify(options));
      for (const name of clear) body.append("clear", name);
      return write((revision) =>
        follow(outcome, call("PUT", `${path}/tables/${field.name}${query({ revision })}`, body)),
      );
    });
    const picker = element("input", { type: "file", onchange: upload });
    const buttons = Object.entries(presets).map(([text, value]) =>
      button(
        text,
        attempt(() => save({ options: { [field.name]: value } })),
      ),
    );
    const remove =
      count > 0 &&
      button(
        `Remove ${counted(count, noun)}`,
        attempt(() => save({ clear: [field.name] })),
      );
    return labelled({ ...field, description }, picker, element("div.actions", {}, buttons, remove));
  };
  const form = optionForm(fields, values, {
    services: table(
      "service",
      serviceCount,
      "A CSV or xlsx table with the two ends of each, and perhaps its traffic, protection and target.",
      {
        "All pairs": "all-pairs",
      },
    ),
    failureClasses: table(
      "failure class",
      values.failureClasses?.length,
      "A CSV or xlsx table of rates by kind, or by material and size. To type them, open Failure data.",
      {},
    ),
    candidates: table(
      "candidate",
      values.candidates?.length,
      "The only links that may be built: a CSV or xlsx table with their ends, and perhaps their cost.",
      {},
    ),
  });
  if (!saving) form.makeReadOnly();
  return element(
    "form.card",
    { "aria-label": "Settings", onsubmit: attempt(() => save()) },
    element("header", {}, element("h2", {}, "Settings"), button("Close", onClose, "quiet")),
    note(
      saving
        ? "Empty a field to go back to its default. Separate names with commas, or click a node on the map to make it a source or a terminal."
        : "This token can see the settings, but not change them. An empty field has its default.",
    ),
    form.view,
    outcome,
    saving && element("div.actions", {}, element("button.primary", {}, "Save and analyse")),
  );
}
