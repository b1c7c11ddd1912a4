import { stream } from "./api.js";
import { byId, figure, make, showNotes } from "./dom.js";
import { clearFieldErrors, problemFrom, showFieldErrors } from "./field_errors.js";
import { readState } from "./form.js";
import { WEIGHTS, listOf, problemOf, typed } from "./state.js";

/** @import { Candidate, Optimum, State, View } from "./types.js" */

/** @type {AbortController | undefined} */
let running;
/** The request that the progress or the result on show belongs to. */
let shownFor = "";
/** @type {State} what adopting the result changes */
let changes = {};

/** @param {string} status */
function rest(status) {
  running?.abort();
  running = undefined;
  byId("optimise").textContent = "Optimise";
  byId("search-status").textContent = status;
}

function forget() {
  rest("");
  byId("optimum").hidden = true;
  byId("progress", HTMLProgressElement).value = 0;
}

/** @type {View} */
export const optimiseView = {
  call(state, problem) {
    const search =
      state.search === "cfl"
        ? { cfl_range: [typed(state.cfl_low), typed(state.cfl_high)] }
        : { vary: listOf(state.vary), order: typed(state.order) };
    return { route: "optimize", body: { ...problem, objective: state.objective, ...search } };
  },
  draw() {},
};

/** Drops a search, running or done, that no longer belongs to the form. */
export function dropStaleSearch() {
  const state = readState();
  if (JSON.stringify(optimiseView.call(state, problemOf(state))) !== shownFor) forget();
}

/** @param {Optimum} optimum */
function showOptimum({ baseline, best, warnings }) {
  /** @type {[string, (candidate: Candidate) => string][]} */
  const rows = [
    ["Objective", ({ value }) => figure(value)],
    ["Final l2 error", ({ error_norms: norms }) => figure(norms?.l2)],
    ["Error on a second pulse", ({ check_error: error }) => figure(error)],
    ["Order", ({ order }) => String(order ?? "exact")],
    ["cfl", ({ cfl }) => figure(cfl, 5)],
  ];
  for (const [name, letter] of Object.entries(WEIGHTS)) {
    if (name in baseline.scheme || name in best.scheme)
      rows.push([
        `${letter} ${name} × τ`,
        ({ scheme }) => figure(parseFloat(scheme[name] ?? "0"), 5),
      ]);
  }
  byId("optimum-rows").replaceChildren(
    ...rows.map(([title, cell]) =>
      make(
        "tr",
        {},
        make("th", { scope: "row" }, title),
        make("td", {}, cell(baseline)),
        make("td", {}, cell(best)),
      ),
    ),
  );
  showNotes("search-notes", warnings);
  byId("optimum").hidden = false;
}

async function search() {
  const state = readState();
  const call = optimiseView.call(state, problemOf(state));
  forget();
  clearFieldErrors();
  shownFor = JSON.stringify(call);
  const { signal } = (running = new AbortController());
  byId("optimise").textContent = "Stop";
  try {
    /** @type {Optimum} */
    const optimum = await stream(call, signal, ({ done, total }) => {
      byId("progress", HTMLProgressElement).value = done / total;
    });
    const weights = Object.fromEntries(
      Object.keys(WEIGHTS).map((name) => [name, optimum.best.scheme[name] ?? ""]),
    );
    changes = {
      cfl: String(optimum.best.cfl),
      ...(state.search === "cfl" ? {} : { scheme: "custom", ...weights }),
    };
    showOptimum(optimum);
    rest(`Done, after ${optimum.evaluations} evaluations.`);
  } catch (failure) {
    if (signal.aborted) return;
    const problem = problemFrom(failure);
    rest(showFieldErrors(problem) ? "" : problem.detail);
  }
}

/** @param {(state: State) => void} load */
export function startOptimiser(load) {
  byId("optimise").addEventListener("click", () => (running ? rest("Stopped.") : search()));
  byId("adopt").addEventListener("click", () => {
    load({ ...readState(), ...changes, view: "solution" });
    byId("cfl").focus({ preventScroll: true });
  });
}
