// Puts each of a problem's errors beside the control that its JSON Pointer names.
import { Refusal } from "./api.js";
import { byId, make } from "./dom.js";

/** @import { Problem } from "./types.js" */

/**
 * @param {unknown} failure
 * @returns {Problem}
 */
export function problemFrom(failure) {
  if (failure instanceof Refusal) return failure.problem;
  return {
    code: "unreachable",
    detail: `The server gave no answer (${failure}). Check that it is running.`,
  };
}

export function clearFieldErrors() {
  for (const message of document.querySelectorAll(".error")) message.remove();
  for (const control of document.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

/**
 * @param {Problem} problem
 * @returns {boolean} whether every error found its control
 */
export function showFieldErrors(problem) {
  const unauthorized = problem.code === "unauthorized";
  if (unauthorized) byId("token-field").hidden = false;
  const errors = unauthorized
    ? [{ pointer: "/token", detail: "Enter this server's token." }]
    : (problem.errors ?? []);
  const placed = errors.filter(({ pointer, detail }) => {
    const names = pointer.replace("cfl_range", "cfl_low").split("/").reverse();
    const control = names.map((name) => document.getElementById(name)).find(Boolean);
    if (!control || control.hasAttribute("aria-invalid")) return control;
    const message = make("p", { className: "error", id: `error-${control.id}` }, detail);
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-describedby", message.id);
    control.closest(".field, fieldset")?.append(message);
    return true;
  });
  return placed.length > 0 && placed.length === errors.length;
}
