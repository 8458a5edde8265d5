// Showing where a network or a job stands.

import { call, finished } from "./api.js";
import { banner, button, element, failure, fill } from "./dom.js";
import { ago } from "./format.js";

const STATUSES = {
  current: "Up to date",
  stale: "Out of date",
  queued: "Queued",
  running: "Analysing",
  failed: "Failed",
};

export const isActive = ({ status }) => status === "queued" || status === "running";

export const statusBadge = ({ status, isOverdue }) =>
  element(`span.status.${status}`, {}, isOverdue ? "Not checked" : STATUSES[status]);

/** Nothing is known of a network while the service does not answer. */
export const unknownBadge = () => element("span.status.stale", {}, "Not reachable");

/** Edits in Cypher only show at a check, so “Up to date” is as of the last one. */
export function checkedAgo({ status, checkedAt }) {
  if (status !== "current" || !checkedAt) return null;
  const seconds = Math.max(0, Math.round((Date.now() - new Date(checkedAt)) / 1000));
  return `checked for changes ${seconds < 60 ? `${seconds} s ago` : ago(checkedAt)}`;
}

/** What a change removes or overwrites, and its warnings. */
export function changeReport({ losses, furtherLosses = [], warnings }, heading) {
  const list = (lines) => element("ul", {}, ...lines.map((loss) => element("li", {}, loss)));
  const rest = losses.findIndex((line) => furtherLosses.length > 0 && /^and [\d,]+ more$/.test(line));
  return [
    ...warnings.map((warning) => banner(warning)),
    losses.length > 0 && [element("p", {}, heading), list(losses.filter((_, at) => at !== rest))],
    rest >= 0 && element("details", {}, element("summary", {}, losses[rest]), list(furtherLosses)),
  ];
}

export function progress({ status, stage, progress: value }, onCancel) {
  const text = status === "queued" ? "Waiting for a worker" : (stage ?? "Starting");
  const bar = element("progress", { value, "aria-label": text });
  return element(
    "div.progress",
    { role: "status" },
    bar,
    element("span", {}, text),
    onCancel && button("Cancel", onCancel, "quiet"),
  );
}

/** Redraw only when something is different, so that a click or the focus is not lost to a refresh. */
export function whenChanged(draw) {
  let last;
  return (value) => {
    const text = JSON.stringify(value);
    if (text !== last) draw(value);
    last = text;
  };
}

/** Show the progress in `place` of the job that `started` promises, and give its result. */
export async function follow(place, started) {
  const cleared = (error) => {
    fill(place);
    throw error;
  };
  fill(place, progress({ stage: "Sending" }));
  const job = await started.catch(cleared);
  const cancel = () => call("POST", `jobs/${job.id}/cancel`).catch((error) => fill(place, failure(error)));
  const result = await finished(
    job,
    whenChanged((state) => fill(place, progress(state, cancel))),
  ).catch(cleared);
  fill(place);
  return result;
}
