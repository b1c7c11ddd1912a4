// What every file of browser tests shares: one server, one browser, and ways to read the page.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, serve, settled, withPage } from "./browser.js";

export const [server, browser] = await Promise.all([serve(), launch()]);
after(() => Promise.all([server.stop(), browser.close()]));

export const onPage = (name, path, use, options) =>
  test(name, () => withPage(browser, server.url + path, use, options));

export const link = (state) => `/#${new URLSearchParams(state)}`;
export const verdict = (page) => page.innerText("#verdict");
export const errorOf = async (page) =>
  Number((await page.innerText("#headline")).split(/error\s/)[1]);
export const noteOf = (page, id) => page.innerText(`#${id}-note`);

export const near = (got, want, tolerance = 1e-9) =>
  assert.ok(Math.abs(got - want) <= tolerance, `${got} is not ${want}`);

/** The curves of a plot, each with its label and points. */
export const series = (page, id) =>
  page.evaluate(
    (name) =>
      globalThis.Chart.getChart(name)?.data.datasets.map(({ label, data }) => ({
        label,
        data: data.map(({ x, y }) => ({ x, y })),
      })) ?? [],
    id,
  );

export const labels = async (page, id) => (await series(page, id)).map(({ label }) => label);

/** A table's rows, by their titles. */
export const table = async (page, id) =>
  Object.fromEntries(
    await page
      .locator(`#${id} tbody tr`)
      .evaluateAll((rows) =>
        rows.map(({ cells: [title, ...rest] }) => [
          title.textContent,
          rest.map((cell) => cell.textContent),
        ]),
      ),
  );

export const marked = (page) =>
  page.locator("[aria-invalid]").evaluateAll((all) => all.map(({ id }) => id));

/** Playwright's `fill` types key by key in Firefox, which is no paste, and starts a request for each key. */
export const paste = (page, id, text) =>
  page.locator(`#${id}:visible`).evaluate((field, value) => {
    Object.assign(field, { value }).dispatchEvent(new Event("input", { bubbles: true }));
  }, text);

/** Pastes into fields, or chooses in menus, and waits for the page to follow. */
export async function set(page, values) {
  for (const [id, value] of Object.entries(values)) {
    const isMenu = (await page.locator(`select#${id}`).count()) > 0;
    await (isMenu ? page.selectOption(`#${id}`, value) : paste(page, id, value));
  }
  await settled(page);
}

/** What a heat map says with the pointer at that place on its axes. */
export async function valueAt(page, id, x, y) {
  await page.locator(`#${id}`).scrollIntoViewIfNeeded();
  const place = await page.evaluate(
    ([name, across, up]) => {
      const { scales, canvas } = globalThis.Chart.getChart(name);
      const { left, top } = canvas.getBoundingClientRect();
      canvas.parentElement.removeAttribute("data-value");
      return [left + scales.x.getPixelForValue(across), top + scales.y.getPixelForValue(up)];
    },
    [id, x, y],
  );
  await page.mouse.move(...place.map(Math.round));
  return page.getAttribute(`.plot[data-value]:not([data-value=""]):has(#${id})`, "data-value");
}

export async function optimise(page) {
  await page.click("#optimise");
  await page.waitForSelector("#stop:disabled");
}

export async function adopt(page) {
  await page.click("#adopt");
  await settled(page);
}
