// The controls. They hold the state: each named control is one of its entries.
import { byId, make } from "./dom.js";
import { DEFAULTS, WEIGHTS, listOf } from "./state.js";

/** @import { Listed, State } from "./types.js" */

export const form = byId("form", HTMLFormElement);
const slider = byId("cfl-slider", HTMLInputElement);

/** @type {Listed[]} */
let catalogue = [];

/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {string} name
 * @param {string} value
 * @param {string} text
 */
const checkbox = (name, value, text) =>
  make("label", {}, make("input", { type: "checkbox", name, value }), text);

export function buildForm() {
  byId("stencil").append(...["", "i − 1", "i", "i + 1"].map((text) => make("span", {}, text)));
  Object.entries(WEIGHTS).forEach(([name, letter], index) => {
    if (index % 3 === 0)
      byId("stencil").append(make("span", {}, ["n + 1", "n", "n − 1"][index / 3]));
    const weight = make("textarea", { id: name, name, rows: 2, placeholder: "0" });
    byId("stencil").append(
      make("div", {}, make("label", { htmlFor: name }, `${letter} ${name}`), weight),
    );
    byId("vary").append(checkbox("vary", name, `${letter} ${name}`));
  });
}

/** @param {Listed[]} schemes */
export function offerSchemes(schemes) {
  catalogue = schemes;
  const options = schemes.map(({ name, title }) => new Option(title, name));
  byId("scheme").replaceChildren(...options, new Option("Custom weights", "custom"));
  const starts = schemes.filter(({ levels }) => levels === 2).map(({ name }) => new Option(name));
  byId("start").replaceChildren(new Option("exact"), ...starts);
  const rivals = schemes.filter(({ order }) => order > 0);
  byId("compare").replaceChildren(...rivals.map(({ name }) => checkbox("compare", name, name)));
}

/** @returns {State} */
export function readState() {
  const data = new FormData(form);
  return Object.fromEntries(
    Object.keys(DEFAULTS).map((name) => [
      name,
      name === "left" || name === "right" ? control(name).value : data.getAll(name).join(","),
    ]),
  );
}

/** @param {State} state */
export function writeState(state) {
  for (const element of form.querySelectorAll("[name]")) {
    const input = /** @type {HTMLInputElement} */ (element);
    const value = state[input.name];
    if (input.type === "checkbox" || input.type === "radio")
      input.checked = listOf(value).includes(input.value);
    else input.value = value;
    // A word that this release does not know stays as it is, for the server to refuse by name.
    if (element instanceof HTMLSelectElement && element.value !== value)
      element.add(new Option(value, value, false, true));
  }
  if (!form.querySelector("[name=view]:checked")) writeState({ ...state, view: DEFAULTS.view });
  reconcile(null);
}

/** A named scheme is mirrored for a negative velocity and custom weights are not, so what is shown
 * must be mirrored too, or the first edit would turn the scheme round. */
function showNamedWeights() {
  const entry = catalogue.find(({ name }) => name === control("scheme").value);
  if (!entry) return;
  const mirrored = /^\s*[-−]/.test(control("velocity").value) && entry.order > 0;
  Object.keys(WEIGHTS).forEach((name, index, names) => {
    const formula = entry.coefficients[mirrored ? names[index + 2 - 2 * (index % 3)] : name];
    control(name).value = formula === "0" ? "" : formula;
  });
}

/**
 * Brings the controls into line with the one that was just edited.
 * @param {EventTarget | null} edited
 */
export function reconcile(edited) {
  if (edited instanceof HTMLTextAreaElement) control("scheme").value = "custom";
  showNamedWeights();
  if (edited === slider) {
    control("cfl").value = slider.value;
  } else {
    slider.max = String(Math.max(2, Math.ceil(1.25 * Number(control("cfl").value)) || 2));
    slider.value = control("cfl").value;
  }
  control("left").disabled = control("right").disabled = control("boundary").value === "periodic";
  for (const part of form.querySelectorAll("[data-search]")) {
    part.toggleAttribute("hidden", part.getAttribute("data-search") !== control("search").value);
  }
  const { view } = readState();
  for (const part of form.querySelectorAll(".view"))
    part.toggleAttribute("hidden", part.id !== `view-${view}`);
}
