import { ask } from "./api.js";
import { showNotes } from "./dom.js";
import { plot } from "./plot.js";
import { listOf } from "./state.js";

/** @import { State, SweepEntry, View } from "./types.js" */

/**
 * Five grids, each twice the last, around the present one unless that is large.
 * @param {State} state
 */
function sizesFor(state) {
  let nx = Number(state.nx) || 100;
  while (nx > 200) nx = Math.round(nx / 2);
  if (nx % 2 === 0 && nx >= 16) nx /= 2;
  return [1, 2, 4, 8, 16]
    .map((factor) => factor * nx)
    .slice(0, state.final_level === "marched" ? 5 : 3);
}

/** @type {View} */
export const convergenceView = {
  call(state, { scheme, ...problem }) {
    const rivals = listOf(state.compare).filter((name) => name !== scheme);
    return {
      route: "sweep",
      body: {
        ...problem,
        nx: undefined,
        over: { scheme: [scheme, ...rivals], nx: sizesFor(state) },
      },
    };
  },

  async draw({ state, problem, signal }) {
    /** @type {{results: SweepEntry[]}} */
    const { results } = await ask(this.call(state, problem), signal);
    const sizes = sizesFor(state);
    const runs = results
      .filter((_, i) => i % sizes.length === 0)
      .map((_, k) => results.slice(k * sizes.length, (k + 1) * sizes.length));
    const x = {
      label: "nx",
      log: true,
      ticks: sizes,
      min: Math.log10(0.9 * sizes[0]),
      max: Math.log10(1.1 * Math.max(...sizes)),
    };
    plot(
      "convergence",
      x,
      { label: "l2 error", log: true },
      runs.map((run) => {
        const { scheme, observed_order: order } = run[run.length - 1];
        const label = scheme.name + (order === null ? "" : ` (order ${order.toFixed(1)})`);
        return {
          label,
          x: sizes,
          y: run.map((entry) => entry.error_norms?.l2 ?? null),
          style: "both",
        };
      }),
    );
    showNotes(
      "convergence-notes",
      runs.flatMap((run) => {
        const last = run[run.length - 1];
        const message =
          run.find((entry) => entry.problem)?.problem?.detail ?? last.warnings[0]?.message;
        return message ? [{ code: last.scheme.name, message }] : [];
      }),
    );
  },
};
