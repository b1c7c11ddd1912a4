import { decodeMatrix } from "./api.js";
import { byId, figure } from "./dom.js";
import { heatMap } from "./heat_map.js";
import { plot } from "./plot.js";

/** @import { Matrix, View } from "./types.js" */

/** Draws the level that the time slider points at. It needs no new request. */
export let drawProfile = () => {};

/**
 * @param {Matrix} matrix
 * @param {number} j
 */
const column = ({ rows, columns, values }, j) =>
  Array.from({ length: rows }, (_, i) => values[i * columns + j]);

/**
 * The span of cells centred on these places.
 * @param {string} label
 * @param {number[]} places
 */
function cells(label, places) {
  const [first, last] = [places[0], places[places.length - 1]];
  const half = (places.length > 1 ? (last - first) / (places.length - 1) : first) / 2;
  return { label, min: first - half, max: last + half };
}

/** @type {View} */
export const solutionView = {
  call: (_, problem) => ({ route: "solve", body: { ...problem, include: ["final", "history"] } }),

  draw({ solution }) {
    if (!solution) return;
    const { axes, history, matrices, grid } = solution;
    const [u, exact] = [decodeMatrix(matrices.U), decodeMatrix(matrices.U_exact)];
    drawProfile = () => {
      const j = Math.round((byId("time", HTMLInputElement).valueAsNumber / 100) * (u.columns - 1));
      byId("time-value").textContent = `t = ${figure(axes.t[j])}`;
      byId("time").setAttribute("aria-valuetext", `t = ${figure(axes.t[j])}`);
      plot("profile", { label: "x", min: 0, max: grid.nx * grid.h }, { label: "u" }, [
        { label: "scheme", x: axes.x, y: column(u, j) },
        { label: "exact", x: axes.x, y: column(exact, j), style: "reference" },
      ]);
    };
    drawProfile();
    const [x, t] = [cells("x", axes.x), cells("t", axes.t)];
    heatMap("map-u", u, x, t);
    heatMap("map-e", { ...u, values: u.values.map((value, i) => value - exact.values[i]) }, x, t);
    const log = Math.max(...history.l2) > 1e4 * history.l2[0] && history.l2[0] > 0;
    plot("history", { label: "t", min: 0, max: grid.t_end }, { label: "l2 error", log }, [
      {
        label: "l2 error",
        x: history.t,
        y: history.l2,
        style: history.t.length > 1 ? "line" : "both",
      },
    ]);
  },
};
