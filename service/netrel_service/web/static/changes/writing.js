// Ties each write to the revision that the planner saw, and sends the writes one after another.

/** @typedef {{revision?: number, changeId?: string | null}} Outcome */

export function revisionKeeper() {
  /** @type {number | null} */
  let seen = null;
  /** The planner's own writes lead on from what they saw. @type {Map<number, number>} */
  const successors = new Map();
  /** @type {Promise<unknown>} */
  let queue = Promise.resolve();

  return {
    /** @param {number} revision */
    saw(revision) {
      seen = revision;
    },

    /** Call it at the click. What it gives sends a write, and may be called after a dialog or a redraw. */
    begin() {
      const start = seen;
      /**
       * @template {Outcome} Report
       * @param {(revision: number | null) => Promise<Report>} send
       */
      return (send) => {
        const turn = queue.then(async () => {
          let revision = start;
          while (revision !== null && successors.has(revision)) revision = successors.get(revision) ?? null;
          const report = await send(revision);
          if (revision !== null && report.changeId && report.revision === revision + 1)
            successors.set(revision, report.revision);
          return report;
        });
        queue = turn.catch(() => {});
        return turn;
      };
    },
  };
}

/** Two requests with one key make one change. Over plain HTTP there is no `crypto.randomUUID`. */
export const requestKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/**
 * Parameters that are null or false are left out.
 * @param {Record<string, string | number | boolean | null | undefined>} parameters
 */
export function query(parameters) {
  const given = Object.entries(parameters).filter(([, value]) => value || value === 0);
  return `?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

/** Call it at the click. What it gives opens another view, unless the planner has gone elsewhere since. */
export function wayOn() {
  const start = location.hash;
  /** @param {string} hash */
  return (hash) => {
    if (location.hash === start) location.hash = hash;
  };
}
