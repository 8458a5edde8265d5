// One stored network, kept current.

import { call, networkPath } from "./api.js";
import { dashboardPanels, size, title } from "./dashboard.js";
import { button, element, empty, failure, fill } from "./dom.js";
import { ago } from "./format.js";
import { changeReport, follow, isActive, progress, statusBadge, whenChanged } from "./progress.js";
import { whatIf } from "./what-if.js";

/** `refreshSoon` is called after a change, to show its effect without waiting for the next round. */
export function networkView(name, { access }, refreshSoon) {
  const path = networkPath(name);
  const canWrite = access === "write";
  const [heading, activity, outcome, panels] = [0, 1, 2, 3].map(() => element("div.stack"));
  let shown = null;

  const attempt = (work) => async () => {
    fill(outcome);
    try {
      await work();
    } catch (error) {
      fill(outcome, failure(error)).scrollIntoView({ block: "nearest" });
    }
    refreshSoon();
  };
  const remove = attempt(async () => {
    const question = `Delete ${name}, with its results, its history and your relationships to it? \`netrel undo\` brings it back.`;
    if (!confirm(question)) return;
    await follow(outcome, call("DELETE", path));
    location.hash = "/";
  });

  const undo = attempt(async () => {
    if (!confirm(`Take back the last import, edit or accept of ${name}?`)) return;
    const report = await follow(outcome, call("POST", `${path}/undo`));
    if (!report.exists) location.hash = "/";
    fill(outcome, element("p", {}, `Undid the ${report.action}.`), ...changeReport(report, "That removed:"));
  });

  const drawHeading = whenChanged((state) => {
    const details = [state.size, state.age && `analysed ${state.age}`].filter(Boolean).join(" · ");
    const actions = canWrite && [
      button(
        "Analyse again",
        attempt(() => call("POST", `${path}/run`)),
      ),
      button("Undo", undo),
      button("Delete", remove),
    ];
    fill(
      heading,
      title(name, statusBadge(state), element("p", {}, details), element("div.actions", {}, actions)),
    );
  });
  const drawActivity = whenChanged((state) => {
    const isBehind = state.analyzedAt && state.analyzedRevision !== state.revision;
    fill(
      activity,
      isActive(state) && progress(state, canWrite && attempt(() => call("POST", `${path}/cancel`))),
      state.error && failure({ message: `The analysis failed: ${state.error}` }),
      isBehind && element("p.banner", {}, "The network has changed since the figures below were computed."),
      state.isOverdue &&
        element("p.banner", {}, "The check for changes is overdue, so the figures below may be out of date."),
    );
    if (!state.analyzedAt)
      fill(panels, empty(isActive(state) ? "The results will appear here." : "There are no results yet."));
  });

  function drawPanels(dashboard) {
    const { analyzedRevision } = dashboard.analysis;
    const acceptButton = (link) => {
      const accept = attempt(async () => {
        made.disabled = true;
        try {
          const started = call("POST", `${path}/accept`, { ranks: [link.rank], analyzedRevision });
          fill(outcome, ...changeReport(await follow(outcome, started)));
          made.textContent = "Accepted";
        } catch (error) {
          made.disabled = false;
          throw error;
        }
      });
      const made = button("Accept", accept, "primary");
      return made;
    };
    const live = {
      actionsFor: (chosen) => whatIf(name, chosen),
      acceptButton: dashboard.canAccept && acceptButton,
    };
    fill(panels, dashboardPanels(dashboard, canWrite ? live : {}));
  }

  async function refresh() {
    const state = await call("GET", path);
    if (state.analyzedAt && state.analyzedAt !== shown) {
      drawPanels(await call("GET", `${path}/dashboard`));
      shown = state.analyzedAt;
    }
    drawHeading({
      status: state.status,
      isOverdue: state.isOverdue,
      size: state.nodeCount != null && size(state),
      age: state.analyzedAt && ago(state.analyzedAt),
    });
    drawActivity({ ...state, checkedAt: null }); // A check alone is no reason to redraw.
    return isActive(state);
  }

  fill(heading, title(name, element("p", {}, "Loading…")));
  return { name, content: [heading, activity, outcome, panels], refresh };
}
