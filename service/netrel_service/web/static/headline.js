// The figures that a meeting starts with.

import { button, card, element, facts } from "./dom.js";
import { counted } from "./format.js";
import { panel } from "./panel.js";
import { worded } from "./words.js";

function figures(rows) {
  const large = ({ name, value, how, detail }) =>
    element(
      "div.figure",
      {},
      element("h3", {}, name),
      element("strong", {}, value),
      [how, detail].map((line) => line && element("p", {}, line)),
    );
  const small = ({ name, value, how, detail }) => [
    name,
    [value, element("small", {}, how, detail && ` · ${detail}`)],
  ];
  const others = rows.filter((row) => !row.isKey);
  return [
    element("div.figures", {}, rows.filter((row) => row.isKey).map(large)),
    others.length > 0 &&
      element(
        "div.figures",
        {},
        others.map((row) => facts(small(row))),
      ),
  ];
}

const section = (title, query, ...content) =>
  query ? panel(title, { query }, content) : card(title, content);

export function headline({ analysis: { briefing }, queries }, openSettings) {
  const [{ rows, query }] = briefing.headlines;
  const settle = (notice) =>
    openSettings && notice.remedy.includes("{") && button("Change that", openSettings, "quiet");
  return section(
    "At a glance",
    queries[query],
    briefing.notices
      .filter(({ weight }) => weight === "decisive")
      .map((notice) => element("p.banner", {}, worded(notice), settle(notice))),
    figures(rows),
    assumed(briefing.notices, openSettings),
  );
}

/** "Exact" speaks of the method, so what stands in for missing data is said right beside it. */
function assumed(notices, openSettings) {
  const defaults = notices.filter(({ code }) => code === "default-links" || code === "default-nodes");
  const others = notices.filter((notice) => notice.weight === "possible" && !defaults.includes(notice));
  const showNotes = () => document.querySelector(".assumptions").scrollIntoView({ behavior: "smooth" });
  return (
    defaults.length + others.length > 0 &&
    element(
      defaults.some(({ weight }) => weight !== "routine") ? "p.banner" : "p.note",
      {},
      defaults.map(({ words }) => `${words} `),
      defaults.length > 0 && openSettings && button("Change that", openSettings, "quiet"),
      others.length > 0 && button(`${counted(others.length, "note")} on these figures`, showNotes, "quiet"),
    )
  );
}

/** The answers to the questions that do not lead. */
export const otherHeadlines = ({ analysis, queries }) =>
  analysis.briefing.headlines
    .slice(1)
    .map(({ title, query, rows }) => section(title, queries[query], figures(rows)));
