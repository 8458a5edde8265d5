// Asking a worker what a change would do.

import { call, networkPath } from "./api.js";
import { button, element, failure, fill, table } from "./dom.js";
import { faultStages } from "./feeders/stages.js";
import { noticeList } from "./notices/list.js";
import { follow } from "./progress.js";

const QUESTIONS = {
  node: (node) => ({
    "What if it is out?": { setNode: { [node.id]: 0 } },
    "What if it is removed?": { removeNode: [node.id] },
    "What if it never fails?": { setNode: { [node.id]: 1 } },
  }),
  link: (link) => ({
    ...(link.repairFirst != null && { "What if it fails, step by step?": { setLink: { [link.id]: 0 } } }),
    "What if it is removed?": { removeLink: [link.id] },
    "What if it is doubled?": {
      addLink: [{ source: link.source, target: link.target, availability: link.availability }],
    },
    ...(link.repairFirst != null && Object.fromEntries(link.ends.flatMap((node) => deviceQuestions(link, node)))),
  }),
  recommendation: ({ source, target, availability }) => ({
    "What if only this is built?": { addLink: [{ source, target, availability }] },
  }),
};

function deviceQuestions(link, node) {
  const [ends, at] = [[{ link: link.id, node: node.id }], `at ${node.label}`];
  const has = (...names) => names.some((name) => link[name]?.includes(node.id));
  return [
    has("breakerAt", "switchAt")
      ? [`What if it had no device ${at}?`, { removeDevice: ends }]
      : [`What if it had a switch ${at}?`, { addSwitch: ends }],
    has("remoteAt")
      ? [`What if it were worked by hand ${at}?`, { removeRemote: ends }]
      : has("switchAt", "openAt") && [`What if it had remote control ${at}?`, { addRemote: ends }],
    has("breakerAt") && !has("recloserAt") && [`What if it had a recloser ${at}?`, { addRecloser: ends }],
  ].filter(Boolean);
}

/** With `edit`, each answer offers to make its change. */
export function whatIf(name, chosen, edit, nodeName) {
  const answer = element("div.answer");
  const ask = async (question, changes) => {
    // Each question gets a place of its own, so that a slow answer cannot overwrite a later one.
    const place = element("div");
    fill(answer, element("h3", {}, question), place);
    try {
      const result = await follow(place, call("POST", `${networkPath(name)}/what-if`, { changes }));
      const stages = result.faults.map((fault) => faultStages(fault, nodeName));
      fill(place, stages, comparison(result), edit && button("Make this change", () => edit(changes), "primary"));
    } catch (error) {
      fill(place, failure(error));
    }
  };
  const questions = Object.entries(QUESTIONS[chosen.kind]?.(chosen) ?? {});
  const buttons = questions.map(([text, changes]) => button(text, () => ask(text, changes)));
  return { buttons: buttons.length > 0 && element("div.actions", {}, buttons), answer, ask };
}

function comparison({ verdict, figures, notes }) {
  const columns = [
    ["", (row) => row.name],
    ["Now", (row) => row.first?.[0], "number"],
    ["Then", (row) => row.second?.[0], "number"],
  ];
  return [
    element("p.verdict", {}, verdict),
    table(columns, figures),
    element("div.note", {}, noticeList(notes)),
  ];
}
