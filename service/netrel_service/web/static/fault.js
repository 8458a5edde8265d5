// With devices: what one fault trips, what the crew opens and closes, and who waits.

import { story } from "./dom.js";
import { counted } from "./format.js";
import { someNames } from "./lists/names.js";

/** Every breaker, switch and open end, as its `link`, the `node` that it is beside, its `kind` and `isRemote`. */
export function devicesOf(links) {
  return links.flatMap((link) => {
    const kindAt = ({ id }) =>
      link.breakerAt?.includes(id) ? "breaker" : link.switchAt?.includes(id) ? "switch" : null;
    const isBare = link.normallyOpen && !link.ends.some(kindAt);
    // Results of earlier releases do not say where a tie is open.
    const isOpen = (node) => link.openAt?.includes(node.id) ?? (link.normallyOpen && (isBare || kindAt(node)));
    return link.ends
      .filter((node) => isOpen(node) || kindAt(node))
      .map((node) => ({
        link,
        node,
        kind: isOpen(node) ? "open" : link.recloserAt?.includes(node.id) ? "recloser" : kindAt(node),
        isRemote: link.remoteAt?.includes(node.id),
      }));
  });
}

const isBreaker = (kind) => kind === "breaker" || kind === "recloser";

/** Null unless the analysis has devices and sources. */
export function faultOf(graph, chosen) {
  if (chosen?.repairFirst == null) return null;
  const within = (node, stage) =>
    chosen[`${stage}First`] <= node[`${stage}Order`] && node[`${stage}Order`] <= chosen[`${stage}Last`];
  const isInside = (one) => one.segment === chosen.segment;
  const devices = devicesOf(graph.links);
  const isClosed = (link, node) => !link.normallyOpen || (link.openAt && !link.openAt.includes(node.id));
  const isLive = (node) => node.tripOrder >= 0 && !within(node, "trip");
  // Only a breaker with supply behind it sees the fault.
  const trips = ({ link, node, kind }) =>
    isBreaker(kind) &&
    (node.zone === chosen.zone) !== (link.zone === chosen.zone) &&
    link.ends.some(isLive);
  return {
    hasBreakers: devices.some(({ kind }) => isBreaker(kind)),
    tripped: devices.filter(trips),
    segment: [...graph.nodes, ...graph.links].filter(isInside),
    toOpen: graph.links.flatMap((link) =>
      link.ends
        .filter((node) => isClosed(link, node) && isInside(node) !== isInside(link))
        .map((node) => ({ link, node })),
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
    ({ link, node, kind }) => `the ${kind} at ${node.label} on ${link.label} (link ${link.id})`,
  );
  const how = (link, node) => (link.remoteAt?.includes(node.id) ? " (remote)" : "");
  const steps = {
    ...(hasBreakers && { Trips: someNames(breakers) || "no breaker" }),
    Open: someNames(toOpen.map(({ link, node }) => `link ${link.id} at ${node.label}${how(link, node)}`)),
    Close: someNames(toClose.map((link) => `${link.id} (${link.label})`)),
    "Off until switching": off(untilSwitching),
    "Off until the repair": off(untilRepair),
  };
  return story(...Object.entries(steps).map(([step, text]) => [step, text || "none"]));
}
