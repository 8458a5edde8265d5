// The services, worst first. Choosing one draws its routes.

import { element, empty, facts, note, story, table } from "./dom.js";
import { MINUTES_PER_YEAR, number, percentage, withError } from "./format.js";
import { bestMatches } from "./lists/matching.js";
import { someNames } from "./lists/names.js";
import { panel } from "./panel.js";
import { searchable } from "./searchable.js";
import { memoryOf } from "./viewing/memory.js";

const FIRST_ROWS = 8;

const downtime = (service) =>
  withError(
    service.downtimeMinutesPerYear,
    (service.unavailabilityHigh - service.unavailability) * MINUTES_PER_YEAR,
  );

function target({ targetAvailability, meetsTarget }) {
  const verdict = meetsTarget == null ? "within the error" : meetsTarget ? "met" : "missed";
  return targetAvailability == null ? "" : `${number(100 * targetAvailability, 10)}%: ${verdict}`;
}

const namesOf = ({ id, label, ends }) => ({ own: [id, label], ends: ends.map((node) => node.name) });

export function servicesPanel({ name, analysis, queries }, { services }, onChoose) {
  if (!services.length) return null;
  const isMissed = (service) => service.meetsTarget === false;
  const ranked = [...services].sort(
    (one, other) => isMissed(other) - isMissed(one) || other.unavailability - one.unavailability,
  );
  const columns = [
    [
      "Service",
      (service) => [
        element("span.name", {}, service.id),
        service.id !== service.label.replace(" – ", "–") && element("small", {}, service.label),
      ],
    ],
    [
      "Protection",
      (service) => [
        service.protection,
        service.shared && element("small", {}, `shares ${service.shared.join(", ")}`),
      ],
      "roomy",
    ],
    ["Traffic", (service) => number(service.traffic), "number.roomy"],
    [
      "Availability",
      (service) => percentage(1 - service.unavailability, service.unavailability),
      "number.roomy",
    ],
    ["Min a year down", (service) => [downtime(service), element("small", {}, service.method)], "number"],
    ["Target", (service) => element(isMissed(service) ? "strong" : "span", {}, target(service)), "number"],
  ];
  const { search, list, render } = searchable(
    "Find a service",
    FIRST_ROWS,
    (wanted) => (wanted ? bestMatches(ranked, wanted, namesOf) : ranked),
    (rows) => (rows.length ? table(columns, rows, onChoose) : empty("No service has that name.")),
    memoryOf(name).services,
  );
  render();
  const { count } = analysis.serviceTotals;
  return panel(
    "Services",
    { query: queries.services },
    search,
    list,
    note(
      "Click a service to see its routes on the map. ",
      services.length < count &&
        `These are the worst ${number(services.length)} of ${number(count)}; the downloads and Cypher have them all.`,
    ),
  );
}

export function serviceDetails(service) {
  const labels = (nodes) => nodes.map((node) => node.label).join(" → ");
  const lines = [
    service.protection === "rerouted" && ["Route", "any path that works"],
    service.paths[0] && ["Route", labels(service.paths[0])],
    service.paths[1] && ["Backup", labels(service.paths[1])],
    service.singlePoints.length > 0 && [
      "Down if one of these fails",
      someNames(
        service.singlePoints.map(({ kind, label }) => (kind === "risk group" ? `${kind} ${label}` : label)),
      ),
    ],
    service.shared && [
      "Shared",
      `${service.shared.join(", ")}, which costs ${number(service.sharedDowntimeMinutesPerYear)} min a year`,
    ],
  ];
  return [
    story(...lines),
    facts(
      ["Down", `${downtime(service)} min a year (${service.method})`],
      target(service) && ["Target", target(service)],
    ),
  ];
}
