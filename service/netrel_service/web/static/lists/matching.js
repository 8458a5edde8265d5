// Which rows answer a search, best first.

/**
 * What a row can be found by.
 * @typedef {object} Names
 * @property {string[]} own Its names, any part of which will do.
 * @property {string} [id] Counts only if it is typed in full: ids are often plain numbers.
 * @property {string[]} [ends] The names of the nodes that it joins.
 */

/** @type {((names: Names, wanted: string) => boolean | undefined)[]} */
const FROM_BEST_MATCH = [
  ({ own }, wanted) => own.some((name) => name.toLowerCase() === wanted),
  ({ id }, wanted) => id?.toLowerCase() === wanted,
  ({ ends }, wanted) => ends?.some((name) => name.toLowerCase() === wanted),
  ({ own }, wanted) => own.some((name) => name.toLowerCase().startsWith(wanted)),
  ({ own }, wanted) => own.some((name) => name.toLowerCase().includes(wanted)),
];

/**
 * Rows that match equally well keep their order.
 * @template Row
 * @param {Row[]} rows
 * @param {string} wanted In lower case.
 * @param {(row: Row) => Names} namesOf
 */
export function bestMatches(rows, wanted, namesOf) {
  /** @type {Row[][]} */
  const found = FROM_BEST_MATCH.map(() => []);
  for (const row of rows) {
    const names = namesOf(row);
    found[FROM_BEST_MATCH.findIndex((matches) => matches(names, wanted))]?.push(row);
  }
  return found.flat();
}
