// All the panels for one network. The live page and the report both show this.

import { curvesPanel } from "./curves.js";
import { element, note } from "./dom.js";
import { explorer } from "./explorer.js";
import { areasPanel } from "./feeders/areas.js";
import { counted } from "./format.js";
import { graphOf } from "./graph.js";
import { headline, otherHeadlines } from "./headline.js";
import { historyPanel } from "./history.js";
import { noticeList } from "./notices/list.js";
import { furtherStepsPanel, planPanels, switchesPanel } from "./plan.js";
import { servicesPanel } from "./services.js";

export function title(name, ...details) {
  return element("div.title", {}, element("h1", {}, name), details);
}

export const size = ({ nodeCount, linkCount }) =>
  `${counted(nodeCount, "node")} and ${counted(linkCount, "link")}`;

/** The live page gives `actionsFor` an element, `accept` for some recommendations, and `openSettings`. */
export function dashboardPanels(dashboard, { actionsFor, accept, openSettings } = {}) {
  const graph = graphOf(dashboard);
  const { view, choose } = explorer(dashboard, graph, actionsFor);
  return [
    headline(dashboard, openSettings),
    servicesPanel(dashboard, graph, choose),
    view,
    areasPanel(dashboard),
    planPanels(dashboard, graph, choose, accept),
    switchesPanel(dashboard, graph, choose, accept),
    furtherStepsPanel(dashboard),
    otherHeadlines(dashboard),
    element("div.pair", {}, curvesPanel(dashboard), dashboard.history.length > 0 && historyPanel(dashboard)),
    assumptions(dashboard.analysis),
  ];
}

function assumptions({ briefing }) {
  const methods =
    "Exact figures are right to rounding. A bounded figure's interval is guaranteed; a sampled one's holds 95% of the time.";
  return element(
    "section.card.assumptions",
    {},
    element("header", {}, element("h2", {}, "What these figures rest on")),
    noticeList(briefing.notices),
    note(methods),
  );
}
