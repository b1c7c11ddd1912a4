import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { launch, serve, settled, show, withPage } from "./browser.js";

const [server, browser] = await Promise.all([serve(), launch()]);
after(() => {
  server.stop();
  return browser.close();
});

const onPage = (name, path, use, options) =>
  test(name, () => withPage(browser, server.url + path, use, options));
const verdict = (page) => page.innerText("#verdict");
const errorOf = async (page) => Number((await page.innerText("#headline")).split(/error\s/)[1]);
const series = (page, id) =>
  page.evaluate((name) => globalThis.Chart.getChart(name).data.datasets, id);
const near = (got, want, tolerance = 1e-9) =>
  assert.ok(Math.abs(got - want) <= tolerance, `${got} is not ${want}`);

async function set(page, values) {
  for (const [id, value] of Object.entries(values)) await page.fill(`#${id}`, value);
  await settled(page);
}

onPage("it opens solved, and cfl moves while the final time stays", "/", async (page) => {
  assert.match(await verdict(page), /Stable, second order.*up to cfl 1\..*nt = 125 /s);
  await page.focus("#cfl-slider");
  for (let i = 0; i < 20; i++) await page.keyboard.press("ArrowRight");
  await settled(page);
  assert.match(await verdict(page), /Stable, exact.*nt = 100 at cfl 1, up to t = 1\./s);
  await set(page, { "cfl-slider": "1.25" });
  assert.match(await verdict(page), /Unstable.*nt = 80 .*up to t = 1\..*unstable: /s);
});

onPage("the time slider shows the travelling wave", "/#initial=sin(2*pi*x)&cfl=1", async (page) => {
  await set(page, { time: "24" });
  assert.equal(await page.innerText("#time-value"), "t = 0.25");
  for (const { data } of await series(page, "profile"))
    for (const { x, y } of data) near(y, Math.sin(2 * Math.PI * (x - 0.25)));
});

onPage(
  "waves and spectra are upwind's",
  "/#scheme=upwind&cfl=0.5&view=waves&initial=sin(2*pi*x)",
  async (page) => {
    const [{ data }] = await series(page, "amplitude");
    assert.equal(data.length, 127);
    for (const { x, y } of data) near(y, Math.cos((Math.PI * x) / 2));
    await show(page, "matrices");
    const [m1] = await series(page, "eigen");
    assert.equal(m1.data.length, 100);
    for (const { x, y } of m1.data) near(Math.hypot(x + 100, y), 100);
    await show(page, "convergence");
    const labels = (await series(page, "convergence")).map(({ label }) => label);
    assert.match(
      labels.join(),
      /^upwind \(order 1\.0\),crank-nicolson \(order 2\.0\),box \(order 2\.0\)$/,
    );
  },
);

onPage(
  "editing a mirrored stencil keeps its direction",
  "/#scheme=upwind&velocity=-1",
  async (page) => {
    const before = await errorOf(page);
    await set(page, { alpha: "2/(2*tau)" });
    assert.equal(await page.inputValue("#scheme"), "custom");
    assert.equal(await errorOf(page), before);
  },
);

onPage("every preset shows what it promises, in every view", "/", async (page) => {
  const promises = [
    /Stable, first order/,
    /Stable, second order/,
    /Solved as a whole, second order, l2\serror\s0\.0/,
    /Stable inside but growing.*growth: /s,
    /Stable, second order, l2\serror\s3\.\d+e-4/,
  ];
  for (const [index, promise] of promises.entries()) {
    await page.selectOption("#preset", { index: index + 1 });
    for (const view of ["matrices", "waves", "convergence", "solution"]) {
      await show(page, view);
      assert.match(await verdict(page), promise);
    }
  }
});

onPage("an optimised scheme can be adopted", "/#view=optimise", async (page) => {
  const before = await errorOf(page);
  await page.click("#optimise");
  await page.waitForSelector("#adopt");
  assert.equal(await page.evaluate(() => document.querySelector("progress").value), 1);
  await page.click("#adopt");
  await settled(page);
  assert.match(await verdict(page), /^Stable/);
  assert.ok((await errorOf(page)) < before / 100);
});

onPage(
  "a long search shows progress and can be stopped",
  "/#view=optimise&nx=6000&boundary=ends",
  async (page) => {
    await page.click("#optimise");
    await page.waitForSelector("progress:not([value='0'])");
    await page.click("#optimise");
    assert.equal(await page.innerText("#search-status"), "Stopped.");
    assert.ok(await page.isHidden("#adopt"));
  },
);

onPage("a stale request is cancelled", "/", async (page) => {
  const sent = page.waitForRequest("**/v1/solve");
  await page.fill("#nx", "250000");
  const slow = await sent;
  const failed = page.waitForEvent("requestfailed", (request) => request === slow);
  await set(page, { nx: "40" });
  await failed;
  assert.match(await verdict(page), /nt = 50 /);
});

onPage(
  "errors stand beside their fields, as text",
  "/#scheme=<img src=x>&boundary=ends",
  async (page) => {
    assert.match(await page.innerText("#error-scheme"), /"<img src=x>" is not a known scheme/);
    assert.equal(await page.locator("main img").count(), 0);
    await page.selectOption("#scheme", "lax");
    await set(page, { cfl: "0,9", left: "outflow", beta: "2cfl" });
    assert.deepEqual(
      await page.locator("[aria-invalid]").evaluateAll((all) => all.map(({ id }) => id)),
      ["cfl", "beta", "left"],
    );
    assert.match(await page.innerText("#error-cfl"), /comma/);
    await set(page, { cfl: "0.9", left: "exact", beta: "0" });
    assert.equal(await page.locator(".error").count(), 0);
  },
);

onPage("an overflow leaves the analysis and dims the plots", "/#cfl=3&t_end=50", async (page) => {
  assert.match(await verdict(page), /Unstable, second order, no solution.*overflow: /s);
  assert.equal(await page.locator("#view-solution.stale").count(), 1);
});

onPage(
  "curl, CSV and the link carry the same problem",
  "/#scheme=upwind&nx=4&cfl=0.5&t_end=0.125&initial=[0,8,0,2]",
  async (page) => {
    await page.click("#copy-curl");
    const command = (await page.innerText("#shared")).replace("curl", "curl -s --noproxy '*'");
    assert.deepEqual(JSON.parse(execSync(command)).final.u, [1, 4, 4, 1]);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    assert.equal(readFileSync(await download.path(), "utf8"), "1\r\n4\r\n4\r\n1\r\n");

    await set(page, { beta: "(cfl - 1)/tau + 0" });
    await show(page, "convergence");
    await page.check("[name=compare][value=lax]");
    await page.click("#copy-link");
    const values = (open) => open.evaluate(() => [...new FormData(document.forms[0])]);
    await withPage(browser, await page.innerText("#shared"), async (other) =>
      assert.deepEqual(await values(other), await values(page)),
    );
  },
);

test("a server with a token gets a field for it", async (context) => {
  const guarded = await serve({ FDM_TOKEN: "s3cret" });
  context.after(guarded.stop);
  await withPage(browser, `${guarded.url}/#scheme=box`, async (page) => {
    assert.match(await verdict(page), /Check the token/);
    await set(page, { token: "s3cret" });
    assert.match(await verdict(page), /stable at every cfl/);
    for (const button of ["#copy-curl", "#copy-link"]) {
      await page.click(button);
      assert.doesNotMatch(await page.innerText("#shared"), /s3cret/);
    }
  });
});

onPage(
  "on a phone in the dark, the keyboard reaches every view and none overflows",
  "/",
  async (page) => {
    assert.equal(await page.getAttribute("html", "data-theme"), "dark");
    await page.focus("[name=view]:checked");
    for (const view of ["matrices", "waves", "convergence", "optimise", "solution"]) {
      await page.keyboard.press("ArrowRight");
      await settled(page);
      assert.ok(await page.isVisible(`#view-${view}`));
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    }
    const unnamed = await page
      .locator("input, select, textarea")
      .evaluateAll((all) =>
        all.filter((input) => input.labels.length === 0 && !input.ariaLabel).map(({ id }) => id),
      );
    assert.deepEqual(unnamed, []);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);

onPage(
  "the reference describes the routes, and a problem's type leads to its code",
  "/docs",
  async (page) => {
    assert.match(await page.innerText("#sylvester"), /curl .*\/v1\/sylvester.*least-squares/s);
    const { type } = await (
      await fetch(`${server.url}/v1/solve`, { method: "POST", body: "{" })
    ).json();
    assert.match(await page.innerText(new URL(type, server.url).hash), /400/);
  },
);
