// The changes that can be undone, and the networks that can be brought back.

import { button, element, empty, note, table } from "../dom.js";
import { moment } from "../format.js";
import { actionName, sentence } from "./undoing.js";

/** @typedef {import("./undoing.js").Change} Change */

/**
 * @param {string} heading
 * @param {unknown} tools
 * @param {unknown[]} content
 */
const card = (heading, tools, ...content) =>
  element(
    "section.card",
    { "aria-label": heading },
    element("header", {}, element("h2", {}, heading), tools),
    content,
  );

/**
 * @param {Change[]} changes Those of one network.
 * @param {((change: Change) => void) | false} onChoose To undo or redo one. Readers have none.
 * @param {() => void} onClose
 */
export function changesCard(changes, onChoose, onClose) {
  /** @type {[string, (change: Change) => unknown, string?][]} */
  const columns = [
    ["When", (change) => [moment(change.madeAt), element("small", {}, change.id)]],
    [
      "Change",
      (change) => [
        sentence(change.description),
        element(
          "small",
          {},
          actionName(change.action),
          change.undoneAt && `, undone ${moment(change.undoneAt)}`,
        ),
      ],
    ],
    ["", (change) => onChoose && button(change.undoneAt ? "Redo" : "Undo", () => onChoose(change)), "number"],
  ];
  return card(
    "Changes",
    button("Close", onClose, "quiet"),
    changes.length ? element("div.entries", {}, table(columns, changes, null)) : empty("No change is kept."),
    note("Undoing one takes back only what it did. Edits made in Cypher are not listed."),
  );
}

/**
 * @param {Change[]} deletions
 * @param {((change: Change) => void) | false} onChoose
 */
export function deletedCard(deletions, onChoose) {
  /** @type {[string, (change: Change) => unknown, string?][]} */
  const columns = [
    ["Network", (change) => element("span.name", {}, change.network)],
    ["Deleted", (change) => moment(change.undoneAt ?? change.madeAt)],
    ["", (change) => onChoose && button("Restore", () => onChoose(change)), "number"],
  ];
  return card("Deleted networks", null, element("div.entries", {}, table(columns, deletions, null)));
}
