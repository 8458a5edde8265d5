// A titled card that offers the Cypher behind it.

import { button, element, fill, note } from "./dom.js";

let browserUrl = null;

export const knowBrowser = (url) => (browserUrl = url);

function browserLink(query) {
  const href = `${browserUrl}?${new URLSearchParams({ cmd: "edit", arg: query })}`.replaceAll("+", "%20");
  const link = element("a", { href, target: "_blank", rel: "noopener" }, "Open in Neo4j Browser");
  return [link, ", where the user is neo4j and `netrel token --neo4j` prints the password."];
}

/** `query` is the one statement that returns what it shows. `queries` is the same, as a list of one. */
export function panel(title, { queries, query = queries[0], ...rest }, ...content) {
  const { view, setQuery } = changingPanel(title, rest, content);
  setQuery(query);
  return view;
}

/** For one whose statement follows what the planner chooses in it. */
export function changingPanel(title, { tools, kind = "card" }, ...content) {
  const [code, help] = [element("pre"), note()];
  const copy = button("Copy", async () => {
    // There is no clipboard over plain HTTP, but the text can still be selected for the planner.
    getSelection().selectAllChildren(code);
    copy.textContent =
      (await navigator.clipboard?.writeText(code.textContent).then(
        () => "Copied",
        () => null,
      )) ?? "Press Ctrl-C";
  });
  function setQuery(query) {
    const text = `${query};`;
    fill(code, text);
    fill(copy, "Copy");
    fill(
      help,
      browserUrl
        ? browserLink(text)
        : "Paste it into Neo4j Browser or cypher-shell. It needs the network to be stored under this name.",
    );
  }
  const cypher = element("div.cypher", { hidden: true }, copy, code, help);
  const toggle = button(
    "Cypher",
    () => {
      cypher.hidden = !cypher.hidden;
      toggle.ariaExpanded = !cypher.hidden;
      copy.textContent = "Copy";
    },
    "quiet",
  );
  toggle.ariaExpanded = false;
  const header = element("header", {}, element("h2", {}, title), tools, toggle);
  return { view: element(`section.${kind}`, { "aria-label": title }, header, cypher, content), setQuery };
}
