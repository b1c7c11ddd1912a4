import { byId, figure } from "./dom.js";
import { plot } from "./plot.js";

/** @type {import("./types.js").View} */
export const wavesView = {
  // Waves know nothing of ends or data, and on a large grid an open end makes an analysis slow.
  call: (_, { scheme, nx, cfl, t_end, velocity, length }) => ({
    route: "analyze",
    body: { scheme, nx, cfl, t_end, velocity, length, include: ["dispersion"] },
  }),

  draw({ analysis: { dispersion, stability } }) {
    const x = dispersion?.phase_angle.map((angle) => angle / Math.PI) ?? [];
    const curves = /** @type {const} */ ([
      ["amplitude", "|g|"],
      ["phase_velocity", "phase velocity / c"],
      ["group_velocity", "group velocity / c"],
    ]);
    for (const [name, label] of curves) {
      // Rounded, or the axis of a flat curve would magnify its rounding errors.
      const y =
        dispersion?.[name].map((value) => (value === null ? null : Number(value.toFixed(9)))) ?? [];
      plot(name, { label: "phase angle / π (1 is the shortest wave)", min: 0, max: 1 }, { label }, [
        { label: "scheme", x, y },
        { label: "exact", x: [0, 1], y: [1, 1], style: "reference" },
      ]);
    }
    byId("waves-note").textContent = dispersion
      ? `The principal root is shown; the largest |g| of any root is ${figure(stability.max_amplification, 6)}. A wave needs ${figure(dispersion.points_per_wavelength)} points to travel within 1 % of its true speed.`
      : "An inconsistent scheme has no principal root to show.";
  },
};
