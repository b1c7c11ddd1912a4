// A TypeScript client that is generated from the contract with default options.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

// Each line after @ts-expect-error fails the check if it compiles.
const PROGRAM = `
import type { components, operations } from "./contract";
type Route = "solve" | "analyze" | "error" | "optimize" | "sweep" | "sylvester";
type Body<R extends Route> = operations[R]["requestBody"]["content"]["application/json"];
type Schemas = components["schemas"];

export const solve: Body<"solve"> = { scheme: "lax" };
export const analyze: Body<"analyze"> = { scheme: "lax" };
export const error: Body<"error"> = { scheme: "lax" };
export const optimize: Body<"optimize"> = { scheme: "lax" };
export const sweep: Body<"sweep"> = { scheme: "lax", over: { nx: [10, 20] } };
export const plain: Body<"sylvester"> = { A: [[1]], B: 2, C: "[3]" };
export const stein: Body<"sylvester"> = { equation: "F X F' - X + W = 0", F: [[0.5]], W: 1 };
export const warnings: Schemas["Warnings"][number]["code"][] = ["unstable", "a-later-one"];
export const problems: Schemas["Problem"]["code"][] = ["singular", "a-later-one"];
// @ts-expect-error
export const noScheme: Body<"solve"> = { nx: 10 };
// @ts-expect-error
export const wrongWord: Body<"solve"> = { scheme: "lax", method: "guess" };
`;

/** @param {string} path from the folder tests */
const inTests = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

test("a generated client needs only the fields that the server needs", () => {
  const cwd = mkdtempSync(join(tmpdir(), "fdmatrix-client-"));
  try {
    writeFileSync(join(cwd, "client.ts"), PROGRAM);
    for (const [tool, ...options] of [
      ["openapi-typescript", inTests("../openapi.yaml"), "-o", "contract.ts"],
      ["tsc", "--strict", "--noEmit", "--lib", "es2022", "client.ts"],
    ]) {
      const run = spawnSync(inTests(`node_modules/.bin/${tool}`), options, { cwd });
      assert.equal(run.status, 0, `${run.stdout}${run.stderr}`);
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
});
