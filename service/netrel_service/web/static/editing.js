// Changing a stored network, and its sources and terminals, from what is chosen on the map.

import { button, element, note } from "./dom.js";
import { percentage } from "./format.js";
import { whatIf } from "./what-if.js";

/** Gives the live page's controls for an element. `edit` takes changes, and `configure` options. */
export function selectionActions(dashboard, { edit, configure }) {
  let drawingFrom = null;
  const names = dashboard.analysis.nodes.map(({ id, name }) => [id, name]);
  const nodeNames = new Map([...names, ...Object.entries(dashboard.namesakes)]);

  function roleButton(node, option, noun) {
    const has = dashboard[option].includes(node.id);
    const change = { [has ? "remove" : "add"]: { [option]: [node.id] } };
    const said = `${node.label} is ${has ? "no longer" : "now"} a ${noun}.`;
    return button(has ? `No longer a ${noun}` : `Make it a ${noun}`, () => configure(change, said));
  }

  function drawButton(node) {
    const made = button("Draw a link from here", () => {
      drawingFrom = node;
      made.replaceWith(note("Now choose the other end, on the map or in the list."));
    });
    return made;
  }

  function availabilityForm(chosen, kind) {
    const input = element("input", {
      type: "text",
      required: true,
      placeholder: percentage(chosen.availability),
    });
    const onsubmit = (event) => {
      event.preventDefault();
      edit({ [`set${kind}`]: { [chosen.id]: input.value.trim() } });
    };
    return element(
      "form.actions.last",
      { onsubmit },
      element("label", {}, "Its availability", input),
      element("button", {}, "Set"),
    );
  }

  return (chosen) => {
    const from = drawingFrom;
    drawingFrom = null;
    const questions = whatIf(
      dashboard.name,
      chosen,
      dashboard.canEdit && ((changes) => edit(changes, chosen.label)),
      (id) => nodeNames.get(id) ?? id,
    );
    if (from && chosen.kind === "node" && chosen !== from) {
      questions.ask(`A new link from ${from.label} to ${chosen.label}`, {
        addLink: [{ source: from.id, target: chosen.id }],
      });
      return questions.answer;
    }
    const kind = dashboard.canEdit && { node: "Node", link: "Link" }[chosen.kind];
    const changes = [
      chosen.kind === "node" && [
        roleButton(chosen, "sources", "source"),
        roleButton(chosen, "terminals", "terminal"),
      ],
      kind === "Node" && drawButton(chosen),
      kind && button("Remove", () => edit({ [`remove${kind}`]: [chosen.id] }, chosen.label)),
    ];
    return [
      questions.buttons,
      questions.answer,
      changes.some(Boolean) && [element("h3", {}, "Change it"), element("div.actions", {}, changes)],
      kind && availabilityForm(chosen, kind),
    ];
  };
}
