// Notices as a list, with the routine ones folded.

import { element } from "../dom.js";
import { counted } from "../format.js";
import { worded } from "../words.js";

/** @typedef {{ code: string, weight: string, words: string, remedy: string, side: string | null }} Notice */

/** @param {Notice[]} notices The weightiest first. */
export function noticeList(notices) {
  /** @param {Notice[]} some */
  const list = (some) => element("ul", {}, ...some.map((notice) => element("li", {}, worded(notice))));
  const routine = notices.filter(({ weight }) => weight === "routine");
  return [
    notices.length > routine.length && list(notices.filter((notice) => !routine.includes(notice))),
    routine.length > 0 &&
      element("details", {}, element("summary", {}, counted(routine.length, "routine note")), list(routine)),
  ];
}
