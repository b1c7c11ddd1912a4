// A real server and a real Chromium.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

export async function serve(environment = {}) {
  const child = spawn(process.env.PROGRAM ?? "build/fdmatrix", ["serve", "--port", "0"], {
    env: { ...process.env, ...environment },
  });
  const [line] = await once(createInterface(child.stderr), "line");
  return { url: JSON.parse(line).url, stop: () => child.kill() };
}

export function launch() {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

export const settled = (page) => page.waitForSelector("form[aria-busy=false]");

/** Runs `use` on a page, which may not throw, break its policy or ask another host for anything. */
export async function withPage(browser, url, use, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1360, height: 900 }, ...options });
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on(
    "console",
    (message) => /Content.Security/.test(message.text()) && faults.push(message.text()),
  );
  page.on(
    "request",
    (request) =>
      new URL(request.url()).origin === new URL(url).origin || faults.push(request.url()),
  );
  try {
    await page.goto(url);
    await (url.includes("/docs") ? page.waitForSelector("#problems") : settled(page));
    await use(page);
  } finally {
    await context.close();
    assert.deepEqual(faults, []);
  }
}

export async function show(page, view) {
  await page.check(`[name=view][value=${view}]`);
  await settled(page);
}
