// The figures that a meeting starts with.

import { element } from "./dom.js";
import {
  counted,
  estimateError,
  isSupply,
  measureError,
  minutes,
  nines,
  number,
  percentage,
  reliability,
  shareError,
  withError,
} from "./format.js";
import { panel } from "./panel.js";
import { isRarelyWhole } from "./risk.js";

const figure = (label, value, ...details) =>
  element(
    "div.figure",
    {},
    element("h3", {}, label),
    element("strong", {}, value),
    details.map((line) => line && element("p", {}, line)),
  );

export function headline({ analysis, queries }) {
  const [figures, query] = isSupply(analysis)
    ? [supplyFigures(analysis), queries.supply]
    : [connectivityFigures(analysis), queries.reliability];
  return panel("At a glance", { queries: [query] }, element("div.figures", {}, figures));
}

/** Beneath the answer about supply. */
export function connectivityPanel({ analysis, queries }) {
  const figures = element("div.figures", {}, connectivityFigures({ ...analysis, suppliedShare: null }));
  const title = "Whether all nodes are connected, which supply does not need";
  return isSupply(analysis) && panel(title, { queries: [queries.reliability] }, figures);
}

function supplyFigures({ network, suppliedShare, outages }) {
  const { saifi, saidiHours, caidiHours, asai, energyNotSupplied, customerCount } = outages;
  const { supplyBridgeCount: links, supplyCutNodeCount: nodes } = network;
  const withUnit = ({ value, high }, unit) => [
    high > 2 * value ? `under ${number(high, 2)}` : number(value),
    element("small", {}, ` ${unit}`),
  ];
  return [
    figure(
      "Demand supplied",
      percentage(suppliedShare.value),
      shareError(suppliedShare),
      `${number(energyNotSupplied.value)} demand × hours lost a year`,
    ),
    figure(
      "Without supply (SAIDI)",
      withUnit(saidiHours, "hours a year"),
      measureError(saidiHours),
      `Mean of ${counted(customerCount, "customer")} · ASAI ${percentage(asai.value)}`,
    ),
    saifi
      ? figure(
          "Interruptions (SAIFI)",
          withUnit(saifi, "a year"),
          measureError(saifi),
          caidiHours && `${number(caidiHours.value)} hours each (CAIDI)`,
        )
      : figure("Interruptions (SAIFI)", "Not known", "It needs repair times"),
    figure(
      "Single points of failure",
      number(links + nodes),
      `${counted(links, "link")} and ${counted(nodes, "node")}`,
      links + nodes ? "Losing any one cuts off supply" : "No single loss cuts off others",
    ),
  ];
}

function connectivityFigures(analysis) {
  const { combined, link, node, network, connectedShare, suppliedShare, largestComponent } = analysis;
  const alone = ({ unreliability, method }) =>
    minutes(unreliability) + (method === combined.method ? "" : ` (${method})`);
  const whole = figure(
    "Reliability",
    reliability(combined),
    `${nines(combined.unreliability)} nines · ${combined.method}`,
    "Links and nodes both fail",
  );
  const downtime = figure(
    "Downtime",
    [minutes(combined.unreliability), element("small", {}, " min a year")],
    estimateError(combined),
    `Links alone ${alone(link)}, nodes alone ${alone(node)}`,
    combined.failuresPerYear > 0 &&
      `${withError(combined.failuresPerYear, combined.failuresPerYearHigh - combined.failuresPerYear)} failures a year`,
  );
  const average = suppliedShare ?? connectedShare;
  const served = figure(
    suppliedShare ? "Demand supplied, on average" : "Nodes connected, on average",
    percentage(average.value),
    shareError(average),
    `${minutes(1 - average.value)} min a year ${suppliedShare ? "without supply" : "down or cut off"}`,
  );
  const weak = figure(
    "Single points of failure",
    number(network.bridgeCount + network.cutNodeCount),
    `${counted(network.bridgeCount, "bridge")} and ${counted(network.cutNodeCount, "cut node")}`,
    network.bridgeCount + network.cutNodeCount
      ? "Losing any one splits the network"
      : "No single loss splits the network",
  );
  const largest =
    largestComponent &&
    figure(
      `Largest of ${counted(network.componentCount, "component")}`,
      reliability(largestComponent.combined),
      `${counted(largestComponent.nodeCount, "node")}, down ${minutes(largestComponent.combined.unreliability)} min a year`,
      estimateError(largestComponent.combined),
    );
  return isRarelyWhole(analysis)
    ? [served, whole, largest ?? downtime, weak]
    : [whole, downtime, largest ?? served, weak];
}
