// The figures that a meeting starts with.

import { element } from "./dom.js";
import {
  counted,
  estimateError,
  minutes,
  nines,
  number,
  percentage,
  reliability,
  shareError,
} from "./format.js";
import { panel } from "./panel.js";
import { isRarelyWhole } from "./risk.js";

const figure = (label, value, ...details) =>
  element(
    "div.figure",
    {},
    element("h3", {}, label),
    element("strong", {}, value),
    details.map((line) => element("p", {}, line)),
  );

export function headline({ analysis, queries }) {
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
  const figures = isRarelyWhole(analysis)
    ? [served, whole, largest ?? downtime, weak]
    : [whole, downtime, largest ?? served, weak];
  return panel("At a glance", { queries: [queries.reliability] }, element("div.figures", {}, figures));
}
