/** @type {{title: string, note: string, state: import("./types.js").State}[]} */
export const PRESETS = [
  {
    title: "The paper's Lax example",
    note: "Lax damps the cosine. Drag cfl towards 1, where the error vanishes.",
    state: { scheme: "lax", cfl: "0.7", t_end: "0.63", initial: "cos(2*pi*x)", boundary: "ends" },
  },
  {
    title: "A square wave's wiggles",
    note: "Short waves lag, and trail each jump. Upwind smears the jumps instead.",
    state: { initial: "0.25 <= x < 0.5", nx: "200", cfl: "0.5" },
  },
  {
    title: "Leapfrog at cfl 4",
    note: "Solved as a matrix equation it stays accurate. With the final level “marched” it explodes.",
    state: {
      scheme: "leapfrog",
      cfl: "4",
      nx: "160",
      initial: "cos(2*pi*x)",
      final_level: "extrapolated",
    },
  },
  {
    title: "Growth from a boundary",
    note: "Leapfrog passes the von Neumann test, yet the right end makes it grow. Try “outflow” there.",
    state: {
      scheme: "leapfrog",
      cfl: "0.9",
      nx: "30",
      t_end: "3.9",
      initial: "cos(2*pi*x)",
      boundary: "ends",
      right: "extrapolated",
    },
  },
  {
    title: "A tuned scheme",
    note: "Optimised from Lax-Wendroff for this pulse. Such weights hold at cfl 0.6 only.",
    state: {
      scheme: "custom",
      cfl: "0.6",
      nx: "64",
      t_end: "0.75",
      theta: "0.04785314374847128/tau",
      alpha: "0.6045258584576462/tau",
      zeta: "0.3476209977938825/tau",
      epsilon: "-0.34799243132122454/tau",
      beta: "-0.6042472833121397/tau",
      delta: "-0.047760285366635784/tau",
    },
  },
];
