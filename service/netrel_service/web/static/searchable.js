// A long list that can be searched, and shows more on request.

import { button, element, fill } from "./dom.js";
import { number } from "./format.js";

const MORE_ROWS = 40;

/**
 * `find` gives the rows for what is typed, in lower case, and `draw` what `list` shows of the first of them.
 * `kept` is where the search is remembered, for the list that replaces this one.
 */
export function searchable(prompt, firstRows, find, draw, kept, list = element("div")) {
  const search = element("input", { type: "search", placeholder: prompt, "aria-label": prompt });
  search.value = kept.text ?? "";
  if (kept.input === document.activeElement) queueMicrotask(() => search.focus({ preventScroll: true }));
  kept.input = search;

  function render(count = kept.count ?? firstRows) {
    Object.assign(kept, { text: search.value, count });
    const wanted = search.value.trim().toLowerCase();
    const rows = find(wanted);
    fill(
      list,
      draw(rows.slice(0, count), wanted),
      rows.length > count &&
        button(`Show more of ${number(rows.length)}`, () => render(count + MORE_ROWS), "quiet"),
    );
  }

  search.addEventListener("input", () => render(firstRows));
  return { search, list, render };
}
