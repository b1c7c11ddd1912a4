import { ask, decodeMatrix } from "./api.js";
import { byId } from "./dom.js";
import { heatMap } from "./heat_map.js";
import { plot } from "./plot.js";

/** @import { Analysis, Scene, Solution, View } from "./types.js" */

/** Larger matrices have the same pattern, in cells too small to see. */
const PATTERN_SIZE = 16;
/** Past this the spectra take too long to follow a slider. */
const SPECTRUM_SIZE = 500;

/**
 * The same problem at the same cfl, with no more than `size` steps either way. Samples fit only their
 * own grid, so a smaller one gets the default data.
 * @param {Scene} scene
 * @param {number} size
 */
function shrunk({ problem, analysis: { grid } }, size) {
  const [nx, nt] = [Math.min(grid.nx, size), Math.min(grid.nt, size)];
  if (nx === grid.nx && nt === grid.nt) return { body: problem, note: "" };
  const formulas = JSON.parse(
    JSON.stringify(problem, (_, value) => (Array.isArray(value) ? undefined : value)),
  );
  return {
    body: { ...formulas, nx, nt, cfl: grid.cfl, t_end: undefined },
    note: `Shown for nx ${nx} and nt ${nt}, at the same cfl.`,
  };
}

/** @param {Scene} scene */
async function drawPatterns(scene) {
  const { body, note } = shrunk(scene, PATTERN_SIZE);
  const names = ["M1", "M2", "M0"];
  // Least squares answers for a singular equation too, whose matrices are still worth seeing.
  const method = scene.state.final_level === "marched" ? "auto" : "least-squares";
  /** @type {Solution} */
  const { matrices } = await ask(
    { route: "solve", body: { ...body, method, include: names, encoding: "base64" } },
    scene.signal,
  );
  for (const name of names) {
    const matrix = decodeMatrix(matrices[name]);
    heatMap(
      `map-${name}`,
      matrix,
      { label: "column", min: 0.5, max: matrix.columns + 0.5 },
      { label: "row", min: 0.5, max: matrix.rows + 0.5, reverse: true },
    );
  }
  byId("structure-note").textContent = note;
}

/** @param {Scene} scene */
async function drawSpectra(scene) {
  const { body, note } = shrunk(scene, SPECTRUM_SIZE);
  /** @type {Analysis} */
  const analysis = await ask(matricesView.call(scene.state, body), scene.signal);
  const names = ["M1", "M2"];
  plot(
    "singular",
    { label: "index" },
    { label: "singular value", log: true },
    names.map((label) => {
      const y = analysis.singular_values[label] ?? [];
      return { label, x: y.map((_, i) => i + 1), y, style: "points" };
    }),
  );
  plot(
    "eigen",
    { label: "real part" },
    { label: "imaginary part" },
    names.map((label) => {
      const { re, im } = analysis.eigenvalues[label] ?? { re: [], im: [] };
      return { label, x: re, y: im, style: "points" };
    }),
  );
  const { unique } = analysis.equation;
  const remarks = analysis.warnings
    .filter(({ code }) => code === "skipped" || code === "ill-conditioned")
    .map(({ message }) => message);
  const uniqueness =
    unique === null
      ? "L is not 0 here, so these alone do not say whether the equation is singular."
      : unique
        ? "No eigenvalue of M1 cancels one of M2."
        : "An eigenvalue of M1 cancels one of M2: the equation is singular, though stepping may work.";
  byId("eigen-note").textContent = [uniqueness, note, ...remarks].join(" ").trim();
}

/** @type {View} */
export const matricesView = {
  call: (_, problem) => ({
    route: "analyze",
    body: { ...problem, include: ["eigenvalues", "singular_values"] },
  }),
  async draw(scene) {
    await Promise.all([drawPatterns(scene), drawSpectra(scene)]);
  },
};
