// The report's entry: draw the data that is in the file.

import { dashboardPanels, size, title } from "./dashboard.js";
import { element, fill } from "./dom.js";
import { moment } from "./format.js";

const dashboard = JSON.parse(document.getElementById("dashboard").textContent);
fill(
  document.querySelector("main"),
  title(
    dashboard.name,
    element("p", {}, `${size(dashboard.analysis.network)} · analysed ${moment(dashboard.analyzedAt)}`),
  ),
  dashboard.isStale &&
    element("p.banner", {}, "The network had changed since this analysis when the report was written."),
  dashboardPanels(dashboard),
);
