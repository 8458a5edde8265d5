// One fault in the order of time: what trips, what is worked from afar, what the crew does, and who is back.

import { element } from "../dom.js";
import { counted, number } from "../format.js";
import { someNames } from "../lists/names.js";

/**
 * @typedef {object} Stage
 * @property {number | null} hours
 * @property {keyof typeof ACTORS} by
 * @property {{link: string, node: string}[]} opened
 * @property {string[]} tiesClosed
 * @property {string[]} restored
 * @property {number} customersRestored
 * @property {number} customersStillOff
 */

const ACTORS = { breaker: "the breakers", remote: "remote control", crew: "the crew", repair: "the repair" };

/** @param {number | null} hours */
function when(hours) {
  if (hours === null) return "Last";
  if (hours === 0) return "At once";
  return hours < 1 ? `After ${number(60 * hours)} min` : `After ${number(hours)} h`;
}

/**
 * @param {{stages: Stage[]}} fault
 * @param {(id: string) => string} nodeName
 * @returns {HTMLElement}
 */
export function faultStages({ stages }, nodeName) {
  /** @type {(opening: string, names: string[]) => unknown} */
  const sentence = (opening, names) => names.length > 0 && [opening, " ", someNames(names), ". "];
  const steps = stages.map((stage) =>
    element(
      "li",
      {},
      element("b", {}, `${when(stage.hours)}, by ${ACTORS[stage.by]}: `),
      sentence(
        stage.by === "breaker" ? "Trip" : "Open",
        stage.opened.map(({ link, node }) => `link ${link} at ${nodeName(node)}`),
      ),
      sentence("Close", stage.tiesClosed),
      sentence(`Back: ${counted(stage.customersRestored, "customer")} at`, stage.restored.map(nodeName)),
      stage.customersStillOff > 0 && `Still off: ${counted(stage.customersStillOff, "customer")}.`,
    ),
  );
  return element("ol.stages", { "aria-label": "Step by step" }, steps);
}
