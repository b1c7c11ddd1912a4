import { byId } from "./dom.js";

/**
 * Follows the system's light or dark setting, until the button is used.
 * @param {() => void} [changed]
 */
export function startTheme(changed) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  /** @param {boolean} dark */
  const apply = (dark) => {
    root.dataset.theme = dark ? "dark" : "light";
    byId("theme").textContent = dark ? "Light" : "Dark";
    changed?.();
  };
  system.addEventListener("change", () => apply(system.matches));
  byId("theme").addEventListener("click", () => apply(root.dataset.theme !== "dark"));
  apply(system.matches);
}

/**
 * @param {string} name of a variable in base.css
 * @returns {string[]} its one or more colours
 */
export function colours(name) {
  return getComputedStyle(document.documentElement)
    .getPropertyValue(`--${name}`)
    .trim()
    .split(/\s+/);
}
