// Reliability against availability, beside the degree formulas.

import { chart } from "./chart.js";
import { empty, facts, fill, element, note, switcher } from "./dom.js";
import { percentage, share, shareError } from "./format.js";
import { BLUE, SERIES } from "./palette.js";
import { changingPanel, panel } from "./panel.js";

const TITLE = "Reliability curves";
const DASHES = ["dash", "dot", "dashdot"];
const MOST_NINES = 6;
// Where the ends of an interval are further apart than this ratio, only a limit is shown.
const VAGUE = 10;
const SCALES = [
  { label: "Near 100%", isLogarithmic: true },
  { label: "0 to 100%", isLogarithmic: false },
];

const isNearOne = (availability) => availability >= 0.9 && 1 - availability > 0.99 * 10 ** -MOST_NINES;

const isVague = (curve, at) => curve.unreliabilitiesHigh[at] > VAGUE * curve.unreliabilitiesLow[at];

export function curvesPanel({ analysis: { curves }, queries }) {
  const models = [
    { label: "Links", key: "link", query: queries.curve },
    { label: "Nodes", key: "node", query: queries["node-curve"] },
  ].filter(({ key }) => curves?.[key]);
  if (!models.length)
    return panel(TITLE, { query: queries.curve }, empty("This analysis has no curves."));
  const { view, draw } = chart(340);
  const details = element("div");
  const chosen = { ...models[0], ...SCALES[0] };
  const update = (choice) => {
    Object.assign(chosen, choice);
    draw(...figure(curves, chosen));
    fill(details, description(curves, chosen.key));
    card.setQuery(chosen.query);
  };
  const tools = [switcher(models, update), switcher(SCALES, update)];
  const card = changingPanel(TITLE, { tools }, view, details);
  update({});
  return card.view;
}

function figure(curves, { key, isLogarithmic }) {
  const curve = curves[key];
  const isShown = (_, at) => !isLogarithmic || isNearOne(curves.availabilities[at]);
  const availabilities = curves.availabilities.filter(isShown);
  const x = availabilities.map((value) => (isLogarithmic ? -Math.log10(1 - value) : value));
  const text = availabilities.map((value) => percentage(value));
  const line = (unreliabilities, rest) => ({
    x,
    text,
    mode: "lines",
    hovertemplate: "%{y:.4~g} at %{text}",
    ...rest,
    y: unreliabilities.filter(isShown).map((value) => (isLogarithmic || value === null ? value : 1 - value)),
  });
  const edge = { line: { width: 0 }, showlegend: false, hoverinfo: "skip", hovertemplate: null };
  const band =
    curve.method === "exact"
      ? []
      : [
          line(curve.unreliabilitiesHigh, edge),
          line(curve.unreliabilitiesLow, { ...edge, fill: "tonexty", fillcolor: `${BLUE}26` }),
        ];
  const known = Object.entries(curves.approximations ?? {}).filter(([name]) => name.startsWith(key));
  // Several formulas nearly coincide, so at first only the plainest and the closest are drawn.
  const closest = Math.min(...known.map(([, formula]) => formula.largestError ?? 1));
  const formulas = known.map(([name, formula], at) =>
    line(formula.unreliabilities, {
      name: name.slice(key.length).replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
      line: { color: SERIES[at % SERIES.length], width: 2, dash: DASHES[at % DASHES.length] },
      visible: at === 0 || formula.largestError === closest || "legendonly",
    }),
  );
  // On the plain scale, a vague value this near to 100% looks the same wherever in its interval it lies.
  const isLimit = (at) => isVague(curve, at) && (isLogarithmic || curve.unreliabilitiesHigh[at] > 0.01);
  const values = curve.unreliabilities.map((value, at) => (isLimit(at) ? null : value));
  const own = line(values, { name: `This network (${curve.method})`, line: { color: BLUE, width: 3.5 } });
  const limits = curve.unreliabilitiesHigh.map((value, at) => (isLimit(at) ? value : null));
  const limit = line(limits, {
    name: "This network (95% limit)",
    mode: "markers",
    marker: { color: BLUE, size: 9, symbol: isLogarithmic ? "triangle-down" : "triangle-up" },
    hovertemplate: `${isLogarithmic ? "below" : "above"} %{y:.4~g} at %{text}`,
  });
  // A value between two limits has no line to either side, so it needs a marker.
  const shown = limit.y.some((value) => value !== null) ? [{ ...own, mode: "lines+markers" }, limit] : [own];
  const least = Math.min(1, ...curve.unreliabilitiesLow.filter(isShown).filter((value) => value > 0));
  const dtick = Math.max(1, Math.ceil(-Math.log10(least) / 12));
  const title = `Availability of every ${key}`;
  const tickvals = Array.from({ length: MOST_NINES }, (_, at) => at + 1);
  const ticktext = tickvals.map((count) => `${(100 - 10 ** (2 - count)).toFixed(Math.max(0, count - 2))}%`);
  const axes = isLogarithmic
    ? [
        { title, tickvals, ticktext },
        { title: "Unreliability", type: "log", dtick, exponentformat: "power" },
      ]
    : [
        { title, tickformat: ".0%" },
        { title: "Reliability", tickformat: ".0%", range: [-0.02, 1.02] },
      ];
  return [[...band, ...shown, ...formulas], ...axes];
}

function availability(measure) {
  const { value, low, high } = measure;
  const limit = high < 1 ? `at most ${percentage(high)}` : `at least ${percentage(low)}`;
  return [
    1 - low > VAGUE * (1 - high) ? limit : percentage(value),
    element("small", {}, shareError(measure)),
  ];
}

function description(curves, key) {
  const { availabilityNeeded: needed, method } = curves[key];
  const cut = curves.connectivity?.[key === "link" ? "linkConnectivity" : "nodeConnectivity"];
  return [
    facts(
      needed && [
        `Availability needed for ${share(curves.targetReliability)} reliability`,
        availability(needed),
      ],
      cut != null && [`Fewest ${key}s whose loss splits the network`, cut],
    ),
    note(
      `Only ${key}s fail here, all equally often. Broken lines are approximations from the nodes' degrees; click the legend for more.`,
      method !== "exact" && " The band is the curve's interval.",
      curves.largestComponentOnly && " The curves describe the largest component.",
    ),
  ];
}
