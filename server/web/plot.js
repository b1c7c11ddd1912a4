// Line plots, on Chart.js.
import { byId, figure } from "./dom.js";
import { colours } from "./theme.js";

/** @import { Chart as ChartType, ChartConfiguration, ChartDataset } from "chart.js" */

/**
 * @typedef {{label: string, log?: boolean, min?: number, max?: number, reverse?: boolean, ticks?: number[]}} Axis
 * @typedef {{label: string, x: ArrayLike<number>, y: (number | null)[], style?: "line" | "reference" | "points" | "both"}} Series
 * @typedef {ChartConfiguration<"scatter">} Configuration
 */

/** @type {typeof ChartType} */
const Chart = Reflect.get(globalThis, "Chart");

/** @type {Map<string, {chart: ChartType<"scatter">, configure: () => Configuration}>} */
const charts = new Map();

/** Series differ in marker as well as in colour. */
const MARKERS = /** @type {const} */ (["circle", "triangle", "rect", "rectRot", "crossRot"]);

/**
 * @param {string} id of a canvas
 * @param {() => Configuration} configure is called again when the theme changes
 */
export function drawChart(id, configure) {
  const canvas = byId(id, HTMLCanvasElement);
  const configuration = configure();
  Chart.defaults.color = colours("muted")[0];
  Chart.defaults.font.family = getComputedStyle(canvas).fontFamily;
  let chart = charts.get(id)?.chart;
  if (chart) {
    chart.data = configuration.data;
    chart.options = configuration.options ?? {};
    chart.update();
  } else {
    chart = new Chart(canvas, configuration);
    canvas.setAttribute("role", "img");
    canvas.setAttribute(
      "aria-label",
      canvas.closest("figure")?.querySelector("figcaption")?.textContent ?? id,
    );
  }
  charts.set(id, { chart, configure });
}

export function redrawCharts() {
  for (const [id, { configure }] of charts) drawChart(id, configure);
}

/**
 * A logarithmic axis plots the logarithms, as Chart.js's own cannot span hundreds of decades.
 * @param {Axis} axis
 * @param {number} value
 */
const place = (axis, value) => (axis.log ? Math.log10(value) : value);

/**
 * @param {Axis} axis
 * @param {number} position
 */
const label = (axis, position) => figure(axis.log ? 10 ** position : position, axis.log ? 3 : 6);

/** @param {Axis} axis */
function scale(axis) {
  const [line, text] = [colours("line")[0], colours("muted")[0]];
  return {
    type: /** @type {const} */ ("linear"),
    min: axis.min,
    max: axis.max,
    reverse: axis.reverse,
    title: { display: true, text: axis.label, color: text },
    grid: { color: line, borderColor: line },
    afterBuildTicks: (/** @type {{ticks: {value: number}[]}} */ built) => {
      if (axis.ticks) built.ticks = axis.ticks.map((value) => ({ value: place(axis, value) }));
    },
    ticks: {
      color: text,
      maxTicksLimit: 7,
      maxRotation: 0,
      includeBounds: false,
      precision: axis.log ? 0 : undefined,
      callback: (/** @type {number | string} */ position) => label(axis, Number(position)),
    },
  };
}

/**
 * @param {Axis} x
 * @param {Axis} y
 */
export function commonOptions(x, y) {
  return {
    animation: /** @type {const} */ (false),
    maintainAspectRatio: false,
    scales: { x: scale(x), y: scale(y) },
  };
}

/**
 * @param {Series} series
 * @param {number} index
 * @param {Axis} x
 * @param {Axis} y
 * @returns {ChartDataset<"scatter">}
 */
function dataset({ style = "line", ...series }, index, x, y) {
  const palette = colours("series");
  const colour = style === "reference" ? colours("text")[0] : palette[index % palette.length];
  const points = series.y.map((value, i) => ({
    x: place(x, series.x[i]),
    y: place(y, value ?? NaN),
  }));
  return {
    label: series.label,
    data: points.filter((point) => Number.isFinite(point.y)),
    showLine: style !== "points",
    borderColor: colour,
    backgroundColor: style === "line" || style === "reference" ? "transparent" : colour,
    borderWidth: style === "reference" ? 1.2 : 2,
    borderDash: style === "reference" ? [5, 4] : [],
    order: style === "reference" ? -1 : 0,
    pointStyle:
      style === "line" || style === "reference" ? "line" : MARKERS[index % MARKERS.length],
    pointRadius: { line: 0, reference: 0, points: 2, both: 4 }[style],
  };
}

/**
 * @param {string} id of a canvas
 * @param {Axis} x
 * @param {Axis} y
 * @param {Series[]} series
 */
export function plot(id, x, y, series) {
  drawChart(id, () => ({
    type: "scatter",
    data: { datasets: series.map((one, index) => dataset(one, index, x, y)) },
    options: {
      ...commonOptions(x, y),
      interaction: { mode: "nearest", intersect: false },
      plugins: {
        legend: {
          display: series.length > 1,
          align: "end",
          labels: {
            usePointStyle: true,
            boxHeight: 7,
            padding: 14,
            color: colours("text")[0],
            sort: (a, b) => (a.datasetIndex ?? 0) - (b.datasetIndex ?? 0),
          },
        },
        tooltip: {
          callbacks: {
            label: ({ dataset: { label: name }, parsed }) =>
              `${name}: ${label(y, parsed.y)} at ${label(x, parsed.x)}`,
          },
        },
      },
    },
  }));
}
