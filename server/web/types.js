// The parts of the API's answers that the playground reads. openapi.yaml describes them whole.

/**
 * @typedef {Record<string, string>} State the form's values, by name
 * @typedef {Record<string, unknown>} Body
 * @typedef {{route: string, body: Body}} Call
 * @typedef {{code: string, message: string}} Warning
 * @typedef {{code: string, detail: string, errors?: {pointer: string, detail: string}[]}} Problem
 * @typedef {{nx: number, nt: number, h: number, tau: number, cfl: number, t_end: number}} Grid
 * @typedef {{shape: [number, number], bdata: string}} EncodedMatrix
 * @typedef {{rows: number, columns: number, values: Float64Array}} Matrix row by row
 * @typedef {{re: number[], im: number[]}} Spectrum
 * @typedef {{name: string, title: string, levels: number, order: number, coefficients: Record<string, string>}} Listed
 */

/**
 * @typedef {object} Solution
 * @property {Grid} grid
 * @property {Warning[]} warnings
 * @property {string} method
 * @property {string} final_level
 * @property {{l2: number, linf: number}} error_norms
 * @property {{t: number[], l2: number[]}} history
 * @property {Record<string, EncodedMatrix>} matrices
 * @property {{x: number[], t: number[]}} axes
 */

/**
 * @typedef {object} Analysis
 * @property {Grid} grid
 * @property {Warning[]} warnings
 * @property {number | null} order
 * @property {{stable: boolean, max_amplification: number | null, cfl_ranges: [number, number | null][] | null}} stability
 * @property {{unique: boolean | null}} equation
 * @property {Record<string, Spectrum | null>} eigenvalues
 * @property {Record<string, number[] | null>} singular_values
 * @property {{phase_angle: number[], amplitude: number[], phase_velocity: number[], group_velocity: number[], points_per_wavelength: number} | null} dispersion
 */

/**
 * @typedef {object} SweepEntry
 * @property {{name: string}} scheme
 * @property {Grid} grid
 * @property {{l2: number} | null} error_norms
 * @property {number | null} observed_order
 * @property {Warning[]} warnings
 * @property {Problem} [problem]
 */

/**
 * @typedef {object} Candidate
 * @property {number | null} value
 * @property {number} cfl
 * @property {number | null} order
 * @property {Record<string, string>} scheme
 * @property {{l2: number} | null} error_norms
 * @property {number | null} check_error
 */

/** @typedef {{baseline: Candidate, best: Candidate, evaluations: number, warnings: Warning[]}} Optimum */

/**
 * What a view is drawn from. The solution is missing when the problem could not be solved.
 * @typedef {{state: State, problem: Body, analysis: Analysis, solution?: Solution, signal: AbortSignal}} Scene
 */

/**
 * @typedef {object} View
 * @property {(scene: Scene) => void | Promise<void>} draw
 * @property {(state: State, problem: Body) => Call} call the request that "Copy as curl" gives
 */

export {};
