// A real server, and a real browser: Chromium, or Firefox if BROWSER_NAME says so.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import playwright from "playwright-core";

export const inFirefox = process.env.BROWSER_NAME === "firefox";

export async function serve(environment = {}, port = "0") {
  const child = spawn(process.env.PROGRAM ?? "build/fdmatrix", ["serve", "--port", port], {
    env: { ...process.env, ...environment },
  });
  const [line] = await once(createInterface(child.stderr), "line");
  const exited = once(child, "exit");
  return { url: JSON.parse(line).url, stop: () => (child.kill(), exited) };
}

const installed = (name) =>
  execFileSync("sh", ["-c", `command -v ${name}`])
    .toString()
    .trim();

/** Playwright's usual Firefox is a patched one. A stock Firefox is driven through WebDriver BiDi. */
export function launch() {
  if (inFirefox)
    return playwright._bidiFirefox.launch({
      executablePath: process.env.FIREFOX ?? installed("firefox-esr"),
    });
  return playwright.chromium.launch({
    executablePath: process.env.CHROMIUM ?? installed("chromium"),
    args: ["--disable-gpu", "--disable-quic"],
  });
}

export const settled = (page) => page.waitForSelector("form[aria-busy=false]");

/** Runs `use` on a page, which may not throw, break its policy or ask another host for anything. */
export async function withPage(browser, url, use, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1360, height: 900 }, ...options });
  const page = await context.newPage();

  const faults = [];
  page.on("pageerror", (error) => {
    faults.push(error.stack || error.message);
    page.close();
  });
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
