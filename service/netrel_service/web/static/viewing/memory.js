// What the planner is looking at, which outlives the panels when new results replace them.

/**
 * @typedef {object} Search
 * @property {string} [text]
 * @property {number} [count] How many rows are shown.
 * @property {HTMLInputElement} [input] The box that was last drawn, which may have the focus.
 */

/**
 * @typedef {object} Memory
 * @property {string} network
 * @property {string} [measure] Its label.
 * @property {boolean} [byArea] Whether the map is coloured by area instead.
 * @property {string} [selected] As `keyOf` gives it.
 * @property {{ camera?: { x: number, y: number, zoom: number } | null }} map No camera while it shows all.
 * @property {Search} weakPoints
 * @property {Search} services
 */

/** @type {Memory | null} */
let memory = null;

// Whoever comes back later may find another network under the same name.
addEventListener("hashchange", () => {
  memory = null;
});

/** @param {string} network */
export function memoryOf(network) {
  if (memory?.network !== network) memory = { network, map: {}, weakPoints: {}, services: {} };
  return memory;
}

/**
 * What an element is known by from one analysis to the next. A recommendation has no id, and its rank may change.
 * @param {{ kind: string, id?: string, source?: string, target?: string }} element
 */
export const keyOf = ({ kind, id, source, target }) => JSON.stringify([kind, id ?? [source, target]]);
