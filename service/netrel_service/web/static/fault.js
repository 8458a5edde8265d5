// With devices: what one fault trips, what the crew opens and closes, and who waits.

import { story } from "./dom.js";
import { counted } from "./format.js";
import { someNames } from "./lists/names.js";

/** Every breaker, switch and open end, as its `link`, the `node` that it is beside, and its `kind`. */
export function devicesOf(links) {
  return links.flatMap((link) => {
    const kindAt = ({ id }) =>
      link.breakerAt?.includes(id) ? "breaker" : link.switchAt?.includes(id) ? "switch" : null;
    const isBare = link.normallyOpen && !link.ends.some(kindAt);
    return link.ends
      .filter((node) => isBare || kindAt(node))
      .map((node) => ({ link, node, kind: link.normallyOpen ? "open" : kindAt(node) }));
  });
}

/** Null unless the analysis has devices and sources. */
export function faultOf(graph, chosen) {
  if (chosen?.repairFirst == null) return null;
  const within = (node, stage) =>
    chosen[`${stage}First`] <= node[`${stage}Order`] && node[`${stage}Order`] <= chosen[`${stage}Last`];
  const isInside = (one) => one.segment === chosen.segment;
  const closed = graph.links.filter((link) => !link.normallyOpen);
  const isLive = (node) => node.tripOrder >= 0 && !within(node, "trip");
  // Only a breaker with supply behind it sees the fault.
  const trips = ({ link, node, kind }) =>
    kind === "breaker" &&
    (node.zone === chosen.zone) !== (link.zone === chosen.zone) &&
    link.ends.some(isLive);
  return {
    hasBreakers: closed.some((link) => link.breakerAt?.length),
    tripped: devicesOf(closed).filter(trips),
    segment: [...graph.nodes, ...graph.links].filter(isInside),
    toOpen: closed.flatMap((link) =>
      link.ends.filter((node) => isInside(node) !== isInside(link)).map((node) => ({ link, node })),
    ),
    toClose: graph.links.filter((link) => chosen.tiesToClose?.includes(link.id)),
    untilSwitching: graph.nodes.filter((node) => within(node, "trip") && !within(node, "repair")),
    untilRepair: graph.nodes.filter((node) => within(node, "repair")),
  };
}

export function faultStory({ hasBreakers, tripped, toOpen, toClose, untilSwitching, untilRepair }) {
  const off = (nodes) => {
    const customers = nodes.reduce((sum, node) => sum + node.customers, 0);
    const names = someNames(nodes.map((node) => node.label));
    return nodes.length > 0 && [`${counted(customers, "customer")} at `, names];
  };
  const breakers = tripped.map(
    ({ link, node }) => `the breaker at ${node.label} on ${link.label} (link ${link.id})`,
  );
  const steps = {
    ...(hasBreakers && { Trips: someNames(breakers) || "no breaker" }),
    Open: someNames(toOpen.map(({ link, node }) => `link ${link.id} at ${node.label}`)),
    Close: someNames(toClose.map((link) => `${link.id} (${link.label})`)),
    "Off until switching": off(untilSwitching),
    "Off until the repair": off(untilRepair),
  };
  return story(...Object.entries(steps).map(([step, text]) => [step, text || "none"]));
}
