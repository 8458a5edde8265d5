// The figures that a meeting starts with.

import { banner, button, element } from "./dom.js";
import {
  counted,
  estimateError,
  isServices,
  isSupply,
  measureError,
  minutes,
  minutesError,
  nines,
  number,
  reliability,
  shareError,
  sharePercentage,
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

export function headline({ analysis, queries }, openSettings) {
  const [figures, query] = isServices(analysis)
    ? [serviceFigures(analysis), queries["service-totals"]]
    : isSupply(analysis)
      ? [supplyFigures(analysis), queries.supply]
      : [connectivityFigures(analysis), queries.reliability];
  return panel(
    "At a glance",
    { query },
    analysis.headlineNotice && banner(analysis.headlineNotice),
    element("div.figures", {}, figures),
    assumed(analysis, openSettings),
  );
}

/** "Exact" speaks of the method, so what stands in for missing data is said right beside it. */
function assumed({ network, warnings }, openSettings) {
  const defaults = [
    ["link", network.defaultLinkCount, network.defaultLinkAvailability],
    ["node", network.defaultNodeCount, network.defaultNodeAvailability],
  ]
    .filter(([, count]) => count)
    .map(
      ([noun, count, availability]) =>
        `No failure data for ${counted(count, noun)}: taken as ${number(100 * availability, 12)}% available. `,
    );
  const showNotes = () => document.querySelector(".assumptions").scrollIntoView({ behavior: "smooth" });
  const isGuess =
    (network.defaultLinkCount && network.defaultLinkAvailability < 1) ||
    (network.defaultNodeCount && network.defaultNodeAvailability < 1);
  return (
    defaults.length + warnings.length > 0 &&
    element(
      isGuess ? "p.banner" : "p.note",
      {},
      defaults,
      defaults.length > 0 && openSettings && button("Change that", openSettings, "quiet"),
      warnings.length > 0 &&
        button(`${counted(warnings.length, "note")} on these figures`, showNotes, "quiet"),
    )
  );
}

/** Beneath the answer about supply or services. */
export function connectivityPanel({ analysis, queries }) {
  if (!isSupply(analysis) && !isServices(analysis)) return null;
  const figures = element("div.figures", {}, connectivityFigures({ ...analysis, suppliedShare: null }));
  const needs = isSupply(analysis) ? "supply does not need" : "the services do not need";
  return panel(
    `Whether all nodes are connected, which ${needs}`,
    { query: queries.reliability },
    figures,
  );
}

/** Where there are sources as well as services. */
export const supplyPanel = ({ analysis, queries }) =>
  isServices(analysis) &&
  analysis.outages &&
  panel("Supply", { query: queries.supply }, element("div.figures", {}, supplyFigures(analysis)));

function serviceFigures({ serviceTotals: totals, servedShare, trafficNotServed: lost }) {
  const targets = totals.withTargetCount
    ? figure(
        "Miss their target",
        number(totals.missedCount),
        `of ${counted(totals.withTargetCount, "service")} with one`,
        lost.method,
      )
    : figure("Services", number(totals.count), "None has a target");
  // An analysis that an earlier release stored counts only the links.
  const points = [
    [totals.singlePointCount, "link"],
    [totals.singlePointNodeCount, "node"],
    [totals.singlePointRiskGroupCount, "risk group"],
  ].filter(([count, noun]) => count || noun === "link");
  const pointCount = points.reduce((sum, [count]) => sum + count, 0);
  const kinds = points.map((point) => counted(...point));
  return [
    targets,
    figure("Traffic served", sharePercentage(servedShare), shareError(servedShare)),
    figure(
      "Downtime",
      [minutes(lost.value / totals.traffic), element("small", {}, " min a year")],
      minutesError(lost.method, lost.low / totals.traffic, lost.high / totals.traffic),
      "For the average unit of traffic",
    ),
    figure(
      "Single points of failure",
      number(pointCount),
      kinds.length > 1 ? `${kinds.slice(0, -1).join(", ")} and ${kinds.at(-1)}` : kinds[0],
      pointCount ? "Losing any one takes a service down" : "No single loss on the way takes a service down",
    ),
  ];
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
      sharePercentage(suppliedShare),
      shareError(suppliedShare),
      `${number(energyNotSupplied.value)} demand × hours lost a year`,
    ),
    figure(
      "Without supply (SAIDI)",
      withUnit(saidiHours, "hours a year"),
      measureError(saidiHours),
      `Mean of ${counted(customerCount, "customer")} · ASAI ${sharePercentage(asai)}`,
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
    sharePercentage(average),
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
