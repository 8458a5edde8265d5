// Names inside a sentence, of which a long list shows the first until it is opened.

import { button, element, fill } from "../dom.js";
import { number } from "../format.js";

const FIRST_NAMES = 8;

/**
 * @param {string[]} names
 * @returns {HTMLElement | string} The empty text if there are none.
 */
export function someNames(names) {
  if (names.length <= FIRST_NAMES) return names.join(", ");
  const view = element("span.names", { tabindex: -1 });
  const open = () => {
    fill(view, names.join(", "));
    // The button has gone, and would take the focus with it.
    view.focus({ preventScroll: true });
  };
  const more = button(`and ${number(names.length - FIRST_NAMES)} more`, open, "quiet");
  return fill(view, names.slice(0, FIRST_NAMES).join(", "), " ", more);
}
