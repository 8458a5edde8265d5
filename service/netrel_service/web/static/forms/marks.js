// Showing a refusal at the fields that it is about.

import { element } from "../dom.js";
import { plain } from "../words.js";

/** @typedef {{ message: string, fields?: Record<string, string> }} Refusal */

let markCount = 0;

/**
 * Each field's name with its sentence. A job's error has only words, which name options by their flags.
 * @param {Refusal} error
 * @returns {[string, string][]}
 */
function faults({ message, fields = {} }) {
  if (Object.keys(fields).length) return Object.entries(fields);
  return [...message.matchAll(/(?<![^\s(])--(?:no-)?([a-z]+(?:-[a-z]+)*)/g)].map(([, flag]) => [
    flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
    message,
  ]);
}

/** @param {HTMLElement} view */
function unmark(view) {
  view.querySelector(".refusal")?.remove();
  for (const name of ["aria-invalid", "aria-describedby"])
    view.querySelector(`[${name}]`)?.removeAttribute(name);
}

/**
 * @param {HTMLElement} view
 * @param {HTMLElement} words
 */
function mark(view, words) {
  const input = view.querySelector("input, select");
  input?.setAttribute("aria-invalid", "true");
  input?.setAttribute("aria-describedby", words.id);
  view.querySelector("label")?.after(words);
  view.closest("details")?.setAttribute("open", "");
  view.addEventListener("input", () => unmark(view), { once: true });
}

/**
 * Replace any earlier marks with those for this error, and say whether there are any.
 * @param {Map<string, HTMLElement>} views By the name of their field.
 * @param {Refusal} [error]
 */
export function markFields(views, error) {
  views.forEach(unmark);
  const sentences = new Map(error ? faults(error) : []);
  const named = [...views].filter(([name]) => sentences.has(name));
  /** @param {string} [text] */
  const wordsFor = (text) =>
    element("p.refusal", { id: `refusal-${++markCount}`, role: "alert" }, plain(text));
  // A job's one message is shown once: it moves from field to field, and ends beneath the first.
  const message = wordsFor(error?.message ?? "");
  for (const [name, view] of [...named].reverse()) {
    const sentence = sentences.get(name);
    mark(view, sentence === error?.message ? message : wordsFor(sentence));
  }
  named[0]?.[1].querySelector("input")?.focus({ preventScroll: true });
  named[0]?.[1].scrollIntoView({ block: "center" });
  return named.length > 0;
}
