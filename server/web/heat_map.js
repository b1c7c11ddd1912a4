// A matrix as an image inside Chart.js's axes, on a scale that is symmetric about zero.
import { figure, make } from "./dom.js";
import { commonOptions, drawChart } from "./plot.js";
import { colours } from "./theme.js";

/** @import { Axis } from "./plot.js" */
/** @import { Matrix } from "./types.js" */

/** @type {Map<string, {image: HTMLCanvasElement, largest: number}>} */
const pictures = new Map();

/**
 * @param {Matrix} matrix
 * @param {boolean} upright whether rows run along x and columns upwards, as for space and time
 */
function paint({ rows, columns, values }, upright) {
  const ramp = colours("ramp").map((hex) =>
    [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)),
  );
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const pixels = upright ? new ImageData(rows, columns) : new ImageData(columns, rows);
  values.forEach((value, index) => {
    const position = ((value / (largest || 1) + 1) / 2) * (ramp.length - 1);
    const stop = Math.min(Math.floor(position), ramp.length - 2);
    const at =
      4 *
      (upright ? (columns - 1 - (index % columns)) * rows + Math.floor(index / columns) : index);
    for (let k = 0; k < 3; k++)
      pixels.data[at + k] = ramp[stop][k] + (position - stop) * (ramp[stop + 1][k] - ramp[stop][k]);
    pixels.data[at + 3] = 255;
  });
  const image = make("canvas", { width: pixels.width, height: pixels.height });
  image.getContext("2d")?.putImageData(pixels, 0, 0);
  return { image, largest };
}

/** @type {import("chart.js").Plugin<"scatter">} */
const picturePlugin = {
  id: "picture",
  afterDatasetsDraw({ ctx, canvas, chartArea: { left, top, right, bottom, width, height } }) {
    const picture = pictures.get(canvas.id);
    if (!picture) return;
    ctx.save();
    ctx.imageSmoothingEnabled = false;
    ctx.drawImage(picture.image, left, top, width, height);
    const bar = ctx.createLinearGradient(0, bottom, 0, top);
    colours("ramp").forEach((colour, i, all) => bar.addColorStop(i / (all.length - 1), colour));
    ctx.fillStyle = bar;
    ctx.fillRect(right + 6, top, 8, height);
    ctx.fillStyle = colours("muted")[0];
    ctx.font = `11px ${getComputedStyle(canvas).fontFamily}`;
    ctx.textBaseline = "middle";
    for (const side of [1, 0, -1])
      ctx.fillText(
        figure(side * picture.largest, 2),
        right + 18,
        top + height / 2 - side * (height / 2 - 6),
      );
    ctx.restore();
  },
};

/**
 * @param {string} id of a canvas
 * @param {Matrix} matrix
 * @param {Axis} x
 * @param {Axis} y reversed for a matrix drawn as it is written
 */
export function heatMap(id, matrix, x, y) {
  drawChart(id, () => {
    pictures.set(id, paint(matrix, !y.reverse));
    return {
      type: "scatter",
      data: { datasets: [] },
      options: {
        ...commonOptions(x, y),
        layout: { padding: { right: 66 } },
        plugins: { legend: { display: false } },
      },
      plugins: [picturePlugin],
    };
  });
}
