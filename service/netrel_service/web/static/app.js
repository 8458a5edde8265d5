// The live page's entry: sign in, pick the view that the address names, and keep it current.

import { call, hasToken, signIn, signOut } from "./api.js";
import { diffView } from "./diff-view.js";
import { button, element, empty, failure, fill, note } from "./dom.js";
import { listView } from "./list-view.js";
import { networkView } from "./network-view.js";
import { knowBrowser } from "./panel.js";
import { knowControls } from "./words.js";

const BUSY_MILLISECONDS = 500;
const IDLE_MILLISECONDS = 3000;

const main = document.querySelector("main");
const account = document.getElementById("account");
const trouble = element("div.stack");
let visit = 0;
let wake = () => {};

function askForToken(message) {
  signOut();
  const input = element("input", {
    type: "password",
    required: true,
    pattern: "\\s*[!-~]+\\s*",
    autocomplete: "off",
  });
  const onsubmit = (event) => {
    event.preventDefault();
    signIn(input.value.trim());
    route();
  };
  fill(account);
  fill(
    main,
    element(
      "form.card.sign-in",
      { onsubmit },
      element("h1", {}, "Sign in"),
      note("`netrel dashboard` opens this page signed in. Or paste what `netrel token --write` prints."),
      message && failure({ message }),
      element("label", {}, "Token", input),
      element("button.primary", {}, "Sign in"),
    ),
  );
}

async function openView() {
  const session = await call("GET", "session");
  knowControls(session);
  knowBrowser(session.browserUrl);
  const [place, ...names] = location.hash.split("/").slice(1).map(decodeURIComponent);
  const view =
    place === "networks" && names[0]
      ? networkView(names.join("/"), session, () => wake())
      : place === "diff" && names[1]
        ? diffView(...names)
        : listView(session, place === "deleted" ? names : []);
  return { ...view, isReadOnly: session.access === "read" };
}

function show(view) {
  const leave = () => {
    signOut();
    route();
  };
  document.title = `${view.name} · netrel`;
  fill(account, view.isReadOnly && element("span", {}, "Read-only"), button("Sign out", leave, "quiet"));
  fill(main, trouble, view.content);
}

/** Runs until the planner goes elsewhere. A failure is shown above the last results, and tried again. */
async function route() {
  const mine = ++visit;
  const token = location.hash.match(/^#token=(.+)/)?.[1];
  if (token) {
    signIn(decodeURIComponent(token));
    history.replaceState(null, "", "#/");
  }
  if (!hasToken()) return askForToken();
  fill(main, fill(trouble));
  let view = null;
  while (mine === visit) {
    let isBusy = false;
    try {
      if (!view) {
        view = await openView();
        if (mine === visit) show(view);
      }
      isBusy = await view.refresh();
      if (mine === visit) fill(trouble);
    } catch (error) {
      if (mine !== visit) return;
      if (error.status === 401) return askForToken("That token is not valid.");
      if (error.status === 404) {
        return fill(main, failure(error), empty(element("a", { href: "#/" }, "Back to all networks")));
      }
      view?.loseTouch?.();
      fill(trouble, failure({ message: `${error.message} The page keeps trying.` }));
    }
    await new Promise((resume) => {
      if (mine === visit) wake = resume;
      setTimeout(resume, isBusy ? BUSY_MILLISECONDS : IDLE_MILLISECONDS);
    });
  }
}

addEventListener("hashchange", route);
// The second half of a double click lands on whatever the first has put there.
addEventListener(
  "click",
  (event) => {
    if (
      event.detail < 2 ||
      !event.target.closest(":is(.inspector, dialog, .pinned, .title, .entries) button")
    )
      return;
    event.preventDefault();
    event.stopPropagation();
  },
  true,
);
// A file dropped beside the drop zone would otherwise replace the page.
for (const kind of ["dragover", "drop"]) addEventListener(kind, (event) => event.preventDefault());
route();
