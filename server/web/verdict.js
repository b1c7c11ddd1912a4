// The verdict in plain words.
import { byId, figure, showNotes } from "./dom.js";

/** @import { Analysis, Problem, Solution } from "./types.js" */

/** @param {Analysis["stability"]["cfl_ranges"]} ranges */
function describeRanges(ranges) {
  if (!ranges) return "These weights belong to one cfl.";
  if (ranges.length === 0) return "No cfl is stable.";
  const parts = ranges.map(([low, high]) => {
    if (high === null) return low === 0 ? "at every cfl" : `from cfl ${figure(low, 6)} upwards`;
    return low === 0
      ? `up to cfl ${figure(high, 6)}`
      : `from cfl ${figure(low, 6)} to ${figure(high, 6)}`;
  });
  return `The scheme is stable ${parts.join(" and ")}.`;
}

/** @param {number | null} order */
function describeOrder(order) {
  if (order === null) return "exact";
  return order === 0
    ? "inconsistent"
    : `${["first", "second", "third", "fourth"][order - 1] ?? `${order}th`} order`;
}

/**
 * @param {string} tone
 * @param {string} headline
 * @param {string} summary
 * @param {import("./types.js").Warning[]} notes
 */
function show(tone, headline, summary, notes) {
  byId("verdict").dataset.tone = tone;
  byId("headline").textContent = headline;
  byId("summary").textContent = summary;
  showNotes("notes", notes);
}

/**
 * @param {Analysis} analysis
 * @param {Solution | Problem} outcome
 */
export function showVerdict({ stability, order, grid, warnings }, outcome) {
  const solved = "error_norms" in outcome;
  const whole = solved && outcome.final_level !== "marched";
  const notes = solved
    ? outcome.warnings
    : [{ code: outcome.code, message: outcome.detail }, ...warnings];
  const grows = notes.some(({ code }) => code === "growth");
  const state = stability.stable
    ? grows
      ? "Stable inside but growing"
      : "Stable"
    : whole
      ? "Solved as a whole"
      : "Unstable";
  const error = solved ? `l2\u00a0error\u00a0${figure(outcome.error_norms.l2)}` : "no solution";
  const summary = [
    whole && !stability.stable ? "Stepping would be unstable here." : "",
    describeRanges(stability.cfl_ranges),
    `This run has nt = ${grid.nt} at cfl ${figure(grid.cfl, 4)}, up to t = ${figure(grid.t_end, 6)}.`,
    solved ? `Its worst node is off by ${figure(outcome.error_norms.linf)}.` : "",
  ];
  const bad = !solved || grows || state === "Unstable" || order === 0;
  show(
    bad ? "bad" : notes.length > 0 ? "warn" : "good",
    `${state}, ${describeOrder(order)}, ${error}`,
    summary.join(" ").trim(),
    notes,
  );
}

/**
 * @param {Problem} problem
 * @param {boolean} besideFields whether its errors are already shown there
 */
export function showRefusal(problem, besideFields) {
  const names = problem.errors?.map(({ pointer }) => pointer.slice(1)).join(", ") ?? "the token";
  show(
    "bad",
    besideFields ? `Check ${names}` : "No answer",
    problem.errors?.[0].detail ?? problem.detail,
    [],
  );
}
