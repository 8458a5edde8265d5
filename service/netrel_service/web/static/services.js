// The services, worst first. Choosing one draws its routes.

import { button, element, empty, facts, fill, note, table } from "./dom.js";
import { MINUTES_PER_YEAR, number, percentage, withError } from "./format.js";
import { panel } from "./panel.js";

const FIRST_ROWS = 8;
const MORE_ROWS = 40;

const downtime = (service) =>
  withError(
    service.downtimeMinutesPerYear,
    (service.unavailabilityHigh - service.unavailability) * MINUTES_PER_YEAR,
  );

function target({ targetAvailability, meetsTarget }) {
  const verdict = meetsTarget == null ? "within the error" : meetsTarget ? "met" : "missed";
  return targetAvailability == null ? "" : `${number(100 * targetAvailability, 10)}%: ${verdict}`;
}

export function servicesPanel({ analysis, queries }, { services }, onChoose) {
  if (!services.length) return null;
  const isMissed = (service) => service.meetsTarget === false;
  const ranked = [...services].sort(
    (one, other) => isMissed(other) - isMissed(one) || other.unavailability - one.unavailability,
  );
  const list = element("div");
  const search = element("input", {
    type: "search",
    placeholder: "Find a service",
    "aria-label": "Find a service",
  });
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
  function render(count = FIRST_ROWS) {
    const wanted = search.value.trim().toLowerCase();
    const rows = ranked.filter(({ id, label }) => `${id} ${label}`.toLowerCase().includes(wanted));
    fill(
      list,
      rows.length ? table(columns, rows.slice(0, count), onChoose) : empty("No service has that name."),
      rows.length > count &&
        button(`Show more of ${number(rows.length)}`, () => render(count + MORE_ROWS), "quiet"),
    );
  }
  search.addEventListener("input", () => render());
  render();
  const { count } = analysis.serviceTotals;
  const asked = [queries["missed-targets"], queries["services-by-link"]];
  return panel(
    "Services",
    { queries: asked },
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
      service.singlePoints.map((link) => link.label).join(", "),
    ],
    service.shared && [
      "Shared",
      `${service.shared.join(", ")}, which costs ${number(service.sharedDowntimeMinutesPerYear)} min a year`,
    ],
  ];
  const line = ([name, text]) => element("div", {}, element("b", {}, `${name}: `), text);
  return [
    element("div.verdict", {}, lines.filter(Boolean).map(line)),
    facts(
      ["Down", `${downtime(service)} min a year (${service.method})`],
      target(service) && ["Target", target(service)],
    ),
  ];
}
