// Building elements. Text only ever becomes a text node, so no name can turn into markup.

import { plain } from "./words.js";

/** `tag` may carry classes, as "div.card.wide". Attributes named on... are listeners. */
export function element(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const made = document.createElement(name);
  if (classes.length) made.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) made.addEventListener(key.slice(2), value);
    else if (key === "style") Object.assign(made.style, value);
    else if (value != null && value !== false) made.setAttribute(key, value === true ? "" : value);
  }
  return fill(made, children);
}

/** Replace the children. Lists are flattened, and null, false and "" are left out. */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return parent;
}

export const button = (label, onclick, kind = "plain") =>
  element(`button.${kind}`, { type: "button", onclick }, label);

export const note = (...text) => element("p.note", {}, text);

export const banner = (message) => element("p.banner", {}, plain(message));

export const empty = (...text) => element("p.empty", {}, text);

export const failure = (error) => element("p.banner.error", { role: "alert" }, plain(error.message));

/** Each column is [heading, cell of a row, "number"?]. */
export function table(columns, rows, onChoose) {
  const cell = (tag, kind, content, heading) =>
    element(kind ? `${tag}.${kind}` : tag, { "data-heading": heading || null }, content);
  const line = (row) => {
    const choose = (event) => event.target.closest("button, a") || onChoose(row);
    const handlers = {
      tabindex: 0,
      onclick: choose,
      onkeydown: (event) => event.key === "Enter" && choose(event),
    };
    const cells = columns.map(([heading, content, kind]) => cell("td", kind, content(row), heading));
    return element("tr", onChoose ? handlers : {}, cells);
  };
  const head = element(
    "tr",
    {},
    columns.map(([heading, , kind]) => cell("th", kind, heading)),
  );
  const whole = element("table", {}, element("thead", {}, head), element("tbody", {}, rows.map(line)));
  return element("div.scroll", {}, whole);
}

/** Pairs of a label and a value. Pairs that are not given are left out. */
export function facts(...pairs) {
  const row = ([label, value]) => element("div", {}, element("dt", {}, label), element("dd", {}, value));
  return element("dl.facts", {}, pairs.filter(Boolean).map(row));
}

/** Buttons of which one is pressed, at first the first. Each choice has a `label`. */
export function switcher(choices, onChoose) {
  const press = (chosen) => buttons.forEach((one, at) => one.setAttribute("aria-pressed", at === chosen));
  const buttons = choices.map((choice, at) =>
    button(choice.label, () => {
      press(at);
      onChoose(choice);
    }),
  );
  press(0);
  return element("div.switcher", { role: "group" }, buttons);
}

/** Choices are pairs of a value and its label. */
export function select(choices, chosen, attributes = {}) {
  const option = ([value, label]) => element("option", { value, selected: value === chosen }, label);
  return element("select", attributes, choices.map(option));
}

/** Ask in a dialog. Resolves to whether the planner pressed the button that says `verb`. */
export function ask(question, verb, ...content) {
  const dialog = element("dialog", { "aria-label": question });
  const actions = [element("button.primary", { value: "yes" }, verb), button("Cancel", () => dialog.close())];
  fill(
    dialog,
    element(
      "form.stack",
      { method: "dialog" },
      element("h2", {}, question),
      content,
      element("div.actions", {}, actions),
    ),
  );
  document.querySelector("main").append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    }),
  );
}

export const card = (heading, ...content) =>
  element(
    "section.card",
    { "aria-label": heading },
    element("header", {}, element("h2", {}, heading)),
    content,
  );

/** Pairs of a label and a text, each on a line. Pairs that are not given are left out. */
export function story(...pairs) {
  const line = ([label, text]) => element("div", {}, element("b", {}, `${label}: `), text);
  return element("div.verdict", {}, pairs.filter(Boolean).map(line));
}
