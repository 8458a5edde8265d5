// A long list that can be searched, and shows more on request.

import { button, element, fill } from "./dom.js";
import { number } from "./format.js";

const MORE_ROWS = 40;

/** `find` gives the rows for what is typed, in lower case, and `draw` what `list` shows of the first of them. */
export function searchable(prompt, firstRows, find, draw, list = element("div")) {
  const search = element("input", { type: "search", placeholder: prompt, "aria-label": prompt });

  function render(count = firstRows) {
    const wanted = search.value.trim().toLowerCase();
    const rows = find(wanted);
    fill(
      list,
      draw(rows.slice(0, count), wanted),
      rows.length > count &&
        button(`Show more of ${number(rows.length)}`, () => render(count + MORE_ROWS), "quiet"),
    );
  }

  search.addEventListener("input", () => render());
  return { search, list, render };
}
