// The settings that a stored network is analysed with.

import { call } from "./api.js";
import { button, element, failure, fill, note } from "./dom.js";
import { labelled, optionForm } from "./form.js";
import { counted } from "./format.js";
import { changeReport, follow } from "./progress.js";

/** `onSaved` gets what the service reports. */
export async function settingsCard(path, fields, serviceCount, onSaved, onClose) {
  const values = await call("GET", `${path}/options`);
  const outcome = element("div.stack");
  const attempt = (work) => async (event) => {
    event.preventDefault();
    try {
      const report = await work();
      if (report) onSaved(changeReport(report, "That removed or overwrote:"));
    } catch (error) {
      fill(outcome, failure(error)).scrollIntoView({ block: "nearest" });
    }
  };
  // Whatever else has been typed is saved along with a table, so that it is not lost.
  const save = ({ options = {}, clear = [] } = {}) => {
    const typed = form.changes();
    return call("PATCH", `${path}/options`, {
      options: { ...typed.options, ...options },
      clear: [...typed.clear, ...clear],
    });
  };
  const table = (noun, count, description, presets) => (field) => {
    const upload = attempt(async () => {
      const body = new FormData();
      if (!picker.files.length) return null;
      body.append("file", picker.files[0]);
      picker.value = "";
      await save();
      return follow(outcome, call("PUT", `${path}/tables/${field.name}`, body));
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
    candidates: table(
      "candidate",
      values.candidates?.length,
      "The only links that may be built: a CSV or xlsx table with their ends, and perhaps their cost.",
      {},
    ),
  });
  return element(
    "form.card",
    { "aria-label": "Settings", onsubmit: attempt(() => save()) },
    element("header", {}, element("h2", {}, "Settings"), button("Close", onClose, "quiet")),
    note(
      "Empty a field to go back to its default. Separate names with commas, or click a node on the map to make it a source or a terminal.",
    ),
    form.view,
    outcome,
    element("div.actions", {}, element("button.primary", {}, "Save and analyse")),
  );
}
