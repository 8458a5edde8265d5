// Two scenarios side by side.

import { call, networkPath } from "./api.js";
import { title } from "./dashboard.js";
import { banner, card, element, empty, facts, fill, note, table } from "./dom.js";
import { counted, number, withError } from "./format.js";
import { isActive, progress } from "./progress.js";

const DEVICES = { breaker: "Breaker", switch: "Switch or valve", "open point": "Open point", reclosing: "Reclosing", "remote control": "Remote control" };

export function diffView(first, second) {
  const body = element("div.stack");
  let shown = null;
  async function refresh() {
    const states = await Promise.all([first, second].map((name) => call("GET", networkPath(name))));
    const busy = states.find(isActive);
    const now = JSON.stringify(states.map(({ status, analyzedAt }) => [status, analyzedAt]));
    if (busy) fill(body, progress(busy));
    else if (now !== shown) {
      fill(body);
      fill(body, panels(await call("GET", `${networkPath(first)}/diff/${encodeURIComponent(second)}`)));
    }
    shown = now;
    return Boolean(busy);
  }
  const links = [first, second].map((name) => element("a.name", { href: `#/${networkPath(name)}` }, name));
  const name = `${first} and ${second}`;
  return {
    name,
    content: [title("Two scenarios", element("p", {}, links[0], " beside ", links[1])), body],
    refresh,
  };
}

function panels(result) {
  const { first, second } = result;
  const side = (figure) => figure && [element("strong", {}, figure[0]), element("small", {}, figure[1])];
  const effects = (heading, count, rows) =>
    card(
      heading,
      count
        ? [
            table(
              [
                ["Name", (row) => element("span.name", {}, row.name)],
                [first, (row) => number(row.minutesFirst), "number"],
                [second, (row) => number(row.minutesSecond), "number"],
                [
                  "Difference",
                  (row) => withError(Math.abs(row.minutesFirst - row.minutesSecond), row.error),
                  "number",
                ],
              ],
              rows,
            ),
            note(
              `Minutes a year ${result.effectState}. `,
              count > rows.length && `These are the first of ${number(count)}.`,
            ),
          ]
        : empty("None, by enough to tell."),
    );
  const known = (value) => (value == null ? "not known" : number(value));
  const figures = [
    ["", (row) => row.name],
    [first, (row) => side(row.first), "number"],
    [second, (row) => side(row.second), "number"],
  ];
  const links = [
    ["Link", (link) => [element("span.name", {}, link.name), element("small", {}, link.change)]],
    ["km", (link) => link.lengthKm != null && number(link.lengthKm), "number"],
    ["Cost", (link) => link.cost != null && number(link.cost), "number"],
  ];
  const devices = [
    [
      "Device",
      ({ kind, nodeName, linkName }) => [
        element("span.name", {}, DEVICES[kind], nodeName && ` at ${nodeName}`),
        element("small", {}, `on ${linkName}`),
      ],
    ],
    ["", (device) => device.change, "number"],
  ];
  const deviceCounts = Object.entries({
    "Switches added": result.addedSwitchCount,
    "Switches removed": result.removedSwitchCount,
    "Breakers added": result.addedBreakerCount,
    "Breakers removed": result.removedBreakerCount,
  }).map(([label, count]) => count > 0 && [label, number(count)]);
  return [
    result.warnings.map(banner),
    element(
      "div.pair",
      {},
      card("Figures", element("p.verdict", {}, result.verdict), table(figures, result.figures)),
      card(
        "What is built",
        facts(
          [
            "Added",
            [
              counted(result.addedLinkCount, "link"),
              result.addedLengthKm > 0 && `, ${number(result.addedLengthKm)} km`,
            ],
          ],
          ["Removed", counted(result.removedLinkCount, "link")],
          ...deviceCounts,
          [
            `Cost of what is added${result.addedBreakerCount ? ", apart from the breakers" : ""}`,
            known(result.cost),
          ],
        ),
        result.links.length > 0 && table(links, result.links),
        result.devices.length > 0 && table(devices, result.devices),
        result.deviceCount > result.devices.length &&
          note(`These are the first of ${counted(result.deviceCount, "device")} that differ.`),
      ),
    ),
    element(
      "div.pair",
      {},
      effects("Who gains", result.gainerCount, result.gainers),
      effects("Who loses", result.loserCount, result.losers),
    ),
  ];
}
