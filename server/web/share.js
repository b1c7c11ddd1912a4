// Taking the work elsewhere: as curl, as CSV, or as a link.
import { asCurl, send } from "./api.js";
import { byId, make } from "./dom.js";
import { problemFrom } from "./field_errors.js";
import { readState } from "./form.js";
import { problemOf, toLink } from "./state.js";

/** @param {string} text */
const report = (text) => (byId("share-status").textContent = text);

export function clearShared() {
  byId("shared").hidden = true;
  report("");
}

/**
 * The text is shown too, as a page served over plain HTTP may not use the clipboard.
 * @param {string} text
 */
async function copy(text) {
  Object.assign(byId("shared"), { textContent: text, hidden: false });
  try {
    await navigator.clipboard.writeText(text);
    report("Copied.");
  } catch {
    getSelection()?.selectAllChildren(byId("shared"));
    report("Selected below, ready to copy.");
  }
}

/** @param {import("./types.js").Call} call the present view's */
async function download(call) {
  const table = call.route === "sweep";
  const body = table ? call.body : { ...problemOf(readState()), include: "U" };
  try {
    const response = await send(table ? "sweep" : "solve", { body, accept: "text/csv" });
    const link = make("a", {
      href: URL.createObjectURL(await response.blob()),
      download: table ? "convergence.csv" : "U.csv",
    });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    report(
      table
        ? "Saved the table."
        : "Saved U, with a row for each node and a column for each time level.",
    );
  } catch (failure) {
    report(problemFrom(failure).detail);
  }
}

/** @param {() => import("./types.js").Call} currentCall */
export function startSharing(currentCall) {
  byId("copy-curl").addEventListener("click", () => copy(asCurl(currentCall())));
  byId("copy-link").addEventListener("click", () =>
    copy(`${location.origin}/${toLink(readState())}`),
  );
  byId("download").addEventListener("click", () => download(currentCall()));
}
