// One stored network, kept current.

import { call, networkPath } from "./api.js";
import { query, revisionKeeper } from "./changes/writing.js";
import { commands } from "./commands.js";
import { dashboardPanels, size, title } from "./dashboard.js";
import { banner, button, element, empty, failure, fill } from "./dom.js";
import { selectionActions } from "./editing.js";
import { classesCard } from "./failures/classes.js";
import { ago } from "./format.js";
import { checkedAgo, isActive, progress, statusBadge, unknownBadge, whenChanged } from "./progress.js";
import { settingsCard } from "./settings.js";

/** `refreshSoon` is called after a change, to show its effect without waiting for the next round. */
export function networkView(name, session, refreshSoon) {
  const path = networkPath(name);
  const canWrite = session.access === "write";
  const [activity, outcome, settings, drawer, panels] = [0, 1, 2, 3, 4].map(() => element("div.stack"));
  const [status, details] = [element("span"), element("p", {}, "Loading…")];
  let [shown, serviceCount] = [null, 0];

  const attempt = (work) => async () => {
    fill(outcome);
    try {
      await work();
    } catch (error) {
      fill(outcome, failure(error));
    }
    refreshSoon();
  };
  const revisions = revisionKeeper();
  const { accept, edit, configure, tellOf, refreshChanges, forReaders, forWriters } = commands(name, {
    outcome,
    drawer,
    attempt,
    revisions,
    canWrite,
  });
  const onClose = () => fill(settings);
  const onSaved = (report) => {
    onClose();
    tellOf(report.changeId ? "Saved." : "No setting has changed.", report, "That removed or overwrote:");
    refreshSoon();
  };
  const openClasses = attempt(async () => {
    const write = revisions.begin();
    const save = async (body) =>
      onSaved(await write((revision) => call("PATCH", `${path}/options${query({ revision })}`, body)));
    fill(settings, await classesCard(path, canWrite && save, onClose));
  });
  const openSettings = attempt(async () => {
    const saving = canWrite && { onSaved, revisions };
    fill(settings, await settingsCard(path, session.settings, serviceCount, saving, onClose));
    scrollTo({ top: 0 });
  });

  const drawActivity = whenChanged((state) => {
    const isBehind = state.analyzedAt && state.analyzedRevision !== state.revision;
    fill(
      activity,
      isActive(state) && progress(state, canWrite && attempt(() => call("POST", `${path}/cancel`))),
      state.error && failure({ message: `The analysis failed: ${state.error}` }),
      isBehind && banner("The network has changed since the figures below were computed."),
      state.isOverdue && banner("The check for changes is overdue, so the figures below may be out of date."),
    );
    if (!state.analyzedAt)
      fill(panels, empty(isActive(state) ? "The results will appear here." : "There are no results yet."));
  });

  function drawPanels(dashboard) {
    serviceCount = dashboard.analysis.serviceTotals?.count ?? 0;
    const live = {
      actionsFor: selectionActions(dashboard, { edit, configure }),
      accept: dashboard.canAccept && ((rows) => accept(rows, dashboard.analysis.analyzedRevision)),
      openSettings,
    };
    fill(panels, dashboardPanels(dashboard, canWrite ? live : {}));
    revisions.saw(dashboard.analysis.analyzedRevision);
  }

  async function refresh() {
    const state = await call("GET", path);
    if (state.analyzedAt && state.analyzedAt !== shown) {
      drawPanels(await call("GET", `${path}/dashboard`));
      shown = state.analyzedAt;
    }
    // What has failed or was cancelled gets no map, and must still be mendable.
    if (!state.analyzedAt || state.status === "failed" || state.status === "stale")
      revisions.saw(state.revision);
    await refreshChanges(false);
    const age = state.analyzedAt && `analysed ${ago(state.analyzedAt)}`;
    fill(status, statusBadge(state));
    fill(
      details,
      [state.nodeCount != null && size(state), age, checkedAgo(state)].filter(Boolean).join(" · "),
    );
    drawActivity({ ...state, checkedAt: null }); // A check alone is no reason to redraw.
    return isActive(state);
  }

  const actions = canWrite
    ? [button("Settings", openSettings, "primary"), button("Failure data", openClasses), forReaders, forWriters]
    : [button("Settings", openSettings), button("Failure data", openClasses), forReaders];
  const heading = title(name, status, details, element("div.actions", {}, actions));
  // What a click far down the page has led to must stay in sight.
  return {
    name,
    content: [heading, element("div.stack.pinned", {}, activity, outcome), settings, drawer, panels],
    refresh,
    loseTouch: () => fill(status, unknownBadge()),
  };
}
