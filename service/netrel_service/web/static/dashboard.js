// All the panels for one network. The live page and the report both show this.

import { curvesPanel } from "./curves.js";
import { element } from "./dom.js";
import { explorer } from "./explorer.js";
import { counted, number } from "./format.js";
import { graphOf } from "./graph.js";
import { connectivityPanel, headline, supplyPanel } from "./headline.js";
import { historyPanel } from "./history.js";
import { planPanels, switchesPanel } from "./plan.js";
import { servicesPanel } from "./services.js";

export function title(name, ...details) {
  return element("div.title", {}, element("h1", {}, name), details);
}

export const size = ({ nodeCount, linkCount }) =>
  `${counted(nodeCount, "node")} and ${counted(linkCount, "link")}`;

/** The live page gives `actionsFor` an element and `acceptButton` for a recommendation. */
export function dashboardPanels(dashboard, { actionsFor, acceptButton } = {}) {
  const graph = graphOf(dashboard);
  const { view, choose } = explorer(dashboard, graph, actionsFor);
  const { network, warnings } = dashboard.analysis;
  return [
    network.componentCount > 1 && element("p.banner", {}, warnings[0]),
    headline(dashboard),
    servicesPanel(dashboard, graph, choose),
    view,
    planPanels(dashboard, graph, choose, acceptButton),
    switchesPanel(dashboard, graph, choose, acceptButton),
    supplyPanel(dashboard),
    connectivityPanel(dashboard),
    element("div.pair", {}, curvesPanel(dashboard), dashboard.history.length > 0 && historyPanel(dashboard)),
    assumptions(dashboard.analysis),
  ];
}

function assumptions({ network, warnings }) {
  const defaults = [
    ["link", network.defaultLinkCount, network.defaultLinkAvailability],
    ["node", network.defaultNodeCount, network.defaultNodeAvailability],
  ]
    .filter(([, count]) => count)
    .map(
      ([noun, count, availability]) =>
        `No failure data for ${counted(count, noun)}: taken as ${number(100 * availability, 12)}% available.`,
    );
  const methods =
    "Exact figures are right to rounding. A bounded figure's interval is guaranteed; a sampled one's holds 95% of the time.";
  const lines = [...defaults, ...warnings, methods].map((line) => element("li", {}, line));
  return element(
    "section.card",
    {},
    element("header", {}, element("h2", {}, "What these figures rest on")),
    element("ul", {}, lines),
  );
}
