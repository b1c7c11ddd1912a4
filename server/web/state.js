// The state, its link, and the problem that it describes. Links are kept by their users, so a name
// or a default here must never change its meaning.

/** @import { Body, State } from "./types.js" */

/** The stencil, from level n + 1 down and from west to east. */
export const WEIGHTS = {
  theta: "θ",
  alpha: "α",
  zeta: "ζ",
  epsilon: "ε",
  beta: "β",
  delta: "δ",
  eta: "η",
  gamma: "γ",
  vartheta: "ϑ",
};

/** @type {State} */
export const DEFAULTS = {
  scheme: "lax-wendroff",
  cfl: "0.8",
  nx: "100",
  t_end: "1",
  velocity: "1",
  length: "1",
  initial: "exp(-200*(x-0.5)^2)",
  boundary: "periodic",
  left: "exact",
  right: "exact",
  final_level: "marched",
  method: "auto",
  start: "exact",
  view: "solution",
  time: "100",
  compare: "upwind,crank-nicolson,box",
  search: "weights",
  objective: "error",
  order: "2",
  cfl_low: "0.1",
  cfl_high: "1",
  vary: "theta,alpha,zeta,epsilon,beta,delta",
  ...Object.fromEntries(Object.keys(WEIGHTS).map((name) => [name, ""])),
};

/**
 * @param {State} state
 * @returns {string} a fragment with what differs from the defaults
 */
export function toLink(state) {
  const kept = Object.entries(state).filter(
    ([name, value]) =>
      value !== DEFAULTS[name] && (state.scheme === "custom" || !(name in WEIGHTS)),
  );
  return `#${new URLSearchParams(kept)}`;
}

/**
 * @param {string} fragment
 * @returns {State}
 */
export function fromLink(fragment) {
  const given = new URLSearchParams(fragment.slice(1));
  return Object.fromEntries(
    Object.entries(DEFAULTS).map(([name, value]) => [name, given.get(name) ?? value]),
  );
}

/**
 * A number or a list if the text is one. Anything else goes as typed, for the server to judge.
 * @param {string} text
 * @returns {unknown}
 */
export function typed(text) {
  try {
    const value = JSON.parse(text);
    return Number.isFinite(value) || Array.isArray(value) ? value : text;
  } catch {
    return text;
  }
}

/**
 * @param {string} text
 * @returns {string[]}
 */
export const listOf = (text) => text.split(",").filter(Boolean);

/**
 * It sends t_end and not nt, so the final time stays where it is when cfl moves.
 * @param {State} state
 * @returns {Body}
 */
export function problemOf(state) {
  /** @param {string[]} names */
  const pick = (names) => Object.fromEntries(names.map((name) => [name, typed(state[name])]));
  const optional = ["velocity", "length", "final_level", "method", "start"];
  return {
    scheme:
      state.scheme === "custom"
        ? pick(Object.keys(WEIGHTS).filter((name) => state[name].trim()))
        : state.scheme,
    ...pick(["nx", "cfl", "t_end", "initial"]),
    boundary: state.boundary === "periodic" ? "periodic" : pick(["left", "right"]),
    ...pick(optional.filter((name) => state[name] !== DEFAULTS[name])),
  };
}
