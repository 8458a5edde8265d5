// Showing where a network or a job stands.

import { call, finished } from "./api.js";
import { banner, button, element, failure, fill } from "./dom.js";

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

/** What a change removes or overwrites, and its warnings. */
export const changeReport = ({ losses, warnings }, heading) => [
  ...warnings.map((warning) => banner(warning)),
  losses.length > 0 && element("p", {}, heading),
  losses.length > 0 && element("ul", {}, ...losses.map((loss) => element("li", {}, loss))),
];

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
  fill(place, progress({ stage: "Sending" }));
  const job = await started;
  const cancel = () => call("POST", `jobs/${job.id}/cancel`).catch((error) => fill(place, failure(error)));
  const result = await finished(
    job,
    whenChanged((state) => fill(place, progress(state, cancel))),
  );
  fill(place);
  return result;
}
