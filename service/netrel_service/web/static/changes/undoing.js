// Undoing or redoing one change, by its id, after saying what that does.

import { call, networkPath } from "../api.js";
import { ask, element, note } from "../dom.js";
import { changeReport, follow } from "../progress.js";
import { query } from "./writing.js";

/**
 * @typedef {object} Change
 * @property {string} id
 * @property {string} network
 * @property {string} action
 * @property {string} description
 * @property {string} madeAt
 * @property {string | null} undoneAt
 * @property {boolean} isNetworkDeleted
 * @property {"undo" | "redo" | null} bringsBack
 */

/** @type {Record<string, string>} */
const ACTIONS = { settings: "change of settings", services: "change of services", delete: "deletion" };

/** @param {string} action */
export const actionName = (action) => ACTIONS[action] ?? action;

/** @param {string} text */
export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

/**
 * Gives the service's report, or null if the planner thought better of it.
 * @param {HTMLElement} place Where progress is shown.
 * @param {string} network
 * @param {string} change
 * @param {boolean} redo
 */
export async function takeBack(place, network, change, redo) {
  /** @param {boolean} dryRun */
  const send = (dryRun) =>
    follow(place, call("POST", `${networkPath(network)}/undo${query({ change, redo, dryRun })}`));
  const [verb, preview] = [redo ? "Redo" : "Undo", await send(true)];
  const isWanted = await ask(
    `${verb} this ${actionName(preview.action)}?`,
    preview.exists ? verb : `${verb} and delete`,
    element("p", {}, sentence(preview.description)),
    !preview.exists && note(`That deletes ${preview.name}. The list of networks can bring it back.`),
    changeReport(preview, "That removes:"),
  );
  return isWanted ? send(false) : null;
}

/**
 * Gives the name that it has come back under, or null. If its own is taken, the planner gives another.
 * @param {HTMLElement} place
 * @param {Change} change
 */
export async function bringBack(place, { id, network, bringsBack }) {
  /** @type {{name: string}[]} */
  const networks = await call("GET", "networks");
  let newName = null;
  if (networks.some(({ name }) => name === network)) {
    const input = element("input", { type: "text", required: true, value: `${network} restored` });
    const why = note(`Another network is called ${network} now, and it stays as it is.`);
    if (!(await ask(`Bring back ${network}`, "Bring it back", why, element("label", {}, "New name", input))))
      return null;
    newName = input.value.trim();
  }
  const parameters = query({ change: id, redo: bringsBack === "redo", newName });
  return follow(place, call("POST", `${networkPath(network)}/undo${parameters}`));
}
