// Taking a planner's files.

import { call } from "./api.js";
import { button, element, failure, fill } from "./dom.js";
import { changeReport, follow } from "./progress.js";

export function uploader(onImported) {
  const outcome = element("div");
  const field = (label, placeholder) => {
    const input = element("input", { type: "text", placeholder });
    return [input, element("label", {}, label, input)];
  };
  const [name, nameField] = field("Name", "the file's");
  const [linkAvailability, linkField] = field("Links without data are up", "99.9%");
  const [nodeAvailability, nodeField] = field("Nodes without data are up", "99.99%");

  async function upload(files, fields) {
    const form = new FormData();
    for (const file of files) form.append("files", file);
    const typed = Object.entries({ linkAvailability, nodeAvailability }).filter(([, input]) =>
      input.value.trim(),
    );
    form.append(
      "options",
      JSON.stringify(Object.fromEntries(typed.map(([key, input]) => [key, input.value]))),
    );
    form.append("name", name.value.trim());
    for (const [key, value] of Object.entries(fields)) form.append(key, value);
    return follow(outcome, call("POST", "networks", form));
  }

  async function send(files, fields = {}) {
    if (!files.length) return;
    try {
      onImported((await upload(files, fields)).name);
    } catch (error) {
      if (error.status !== 409) return fill(outcome, failure(error));
      const preview = await upload(files, { dryRun: true }).catch((refusal) => ({
        losses: [],
        warnings: [refusal.message],
      }));
      fill(
        outcome,
        failure(error),
        ...changeReport(preview, "Replacing it removes or overwrites:"),
        button("Replace it", () => send(files, { replace: true })),
        preview.losses.length > 0 && button("Keep my edits", () => send(files, { replace: true, keepEdits: true })),
      );
    }
  }

  const picker = element("input", { type: "file", multiple: true, "aria-label": "Network files" });
  picker.addEventListener("change", () => {
    send([...picker.files]);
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
        send([...event.dataTransfer.files]);
      },
    },
    picker,
    element("strong", {}, "Drop a network's files here, or click to choose"),
    element(
      "span",
      {},
      "CSV, Excel, GraphML, GML, GeoJSON, EPANET, MATPOWER, GTFS and more. A link table and a node table go in together.",
    ),
  );
  const header = element("header", {}, element("h2", {}, "Add a network"));
  return element(
    "section.card",
    {},
    header,
    element("div.fields", {}, nameField, linkField, nodeField),
    zone,
    outcome,
  );
}
