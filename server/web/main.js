// Each edit reads the form, asks the API, and draws the verdict and the present view.
import { Refusal, ask, credentials, send } from "./api.js";
import { byId } from "./dom.js";
import { clearFieldErrors, problemFrom, showFieldErrors } from "./field_errors.js";
import { buildForm, form, offerSchemes, readState, reconcile, writeState } from "./form.js";
import { redrawCharts } from "./plot.js";
import { PRESETS } from "./presets.js";
import { clearShared, startSharing } from "./share.js";
import { DEFAULTS, fromLink, problemOf, toLink } from "./state.js";
import { startTheme } from "./theme.js";
import { showRefusal, showVerdict } from "./verdict.js";
import { convergenceView } from "./view_convergence.js";
import { matricesView } from "./view_matrices.js";
import { dropStaleSearch, optimiseView, startOptimiser } from "./view_optimise.js";
import { drawProfile, solutionView } from "./view_solution.js";
import { wavesView } from "./view_waves.js";

/** @import { Analysis, Problem, Solution, State, View } from "./types.js" */

/** @type {Record<string, View>} */
const VIEWS = {
  solution: solutionView,
  matrices: matricesView,
  waves: wavesView,
  convergence: convergenceView,
  optimise: optimiseView,
};

/** Thinned to about what a screen can show, whatever the grid. */
const FOR_PLOTTING = {
  include: ["U", "U_exact", "history"],
  max_rows: 600,
  max_columns: 101,
  encoding: "base64",
};

const presets = byId("preset", HTMLSelectElement);
let current = new AbortController();
let hasCatalogue = false;
let linkTimer = 0;

/** @param {AbortSignal} signal */
async function loadCatalogue(signal) {
  const { schemes } = await (await send("schemes", { signal })).json();
  const state = readState();
  offerSchemes(schemes);
  writeState({ ...state, compare: fromLink(location.hash).compare });
  hasCatalogue = true;
}

/**
 * A scheme that cannot be solved can still be analysed.
 * @param {AbortSignal} signal
 */
async function askAndDraw(signal) {
  if (!hasCatalogue) await loadCatalogue(signal);
  const state = readState();
  const problem = problemOf(state);
  /** @type {[Analysis | Problem, Solution | Problem]} */
  const [analysis, outcome] = await Promise.all([
    ask(wavesView.call(state, problem), signal).catch(problemFrom),
    ask({ route: "solve", body: { ...problem, ...FOR_PLOTTING } }, signal).catch(problemFrom),
  ]);
  signal.throwIfAborted();
  if ("detail" in analysis) throw new Refusal("detail" in outcome ? outcome : analysis);
  if ("errors" in outcome) throw new Refusal(outcome);
  clearFieldErrors();
  showVerdict(analysis, outcome);
  if ("detail" in outcome) showFieldErrors(outcome);
  const solution = "detail" in outcome ? undefined : outcome;
  await VIEWS[state.view].draw({ state, problem, analysis, solution, signal });
  byId(`view-${state.view}`).classList.toggle("stale", state.view === "solution" && !solution);
}

/** Cancels the requests of the edit before, which frees the server's workers too. */
async function refresh() {
  current.abort();
  const { signal } = (current = new AbortController());
  form.setAttribute("aria-busy", "true");
  dropStaleSearch();
  try {
    await askAndDraw(signal);
  } catch (failure) {
    if (signal.aborted) return;
    const problem = problemFrom(failure);
    clearFieldErrors();
    showRefusal(problem, showFieldErrors(problem));
    for (const view of form.querySelectorAll(".view")) view.classList.add("stale");
  }
  form.setAttribute("aria-busy", "false");
}

/** Browsers limit how often the address may change, so it follows once a drag has paused. */
function updateLink() {
  clearShared();
  clearTimeout(linkTimer);
  if (hasCatalogue)
    linkTimer = setTimeout(() => history.replaceState(null, "", toLink(readState())), 200);
}

/**
 * @param {State} state
 * @param {string} [note]
 */
function load(state, note = "") {
  if (!note) presets.value = "";
  Object.assign(byId("preset-note"), { textContent: note, hidden: !note });
  writeState(state);
  updateLink();
  refresh();
}

/** @param {Event} event */
function edited({ target }) {
  if (target === presets) {
    const preset = PRESETS[presets.selectedIndex - 1];
    if (preset) load({ ...DEFAULTS, ...preset.state }, preset.note);
    return;
  }
  presets.value = ""; // so that the same example can be chosen again
  credentials.token = byId("token", HTMLInputElement).value.trim();
  reconcile(target);
  updateLink();
  if (target === byId("time")) drawProfile();
  else refresh();
}

buildForm();
presets.append(...PRESETS.map(({ title }) => new Option(title)));
startTheme(redrawCharts);
startOptimiser(load);
startSharing(() => {
  const state = readState();
  return VIEWS[state.view].call(state, problemOf(state));
});
form.addEventListener("input", edited);
form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("hashchange", () => load(fromLink(location.hash)));
load(fromLink(location.hash));
