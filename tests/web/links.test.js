// Links keep working. released_links.json holds links of the first release, with what it showed.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { settled, show, withPage } from "./browser.js";
import { browser, labels, onPage, set } from "./page.js";

const released = JSON.parse(readFileSync(new URL("released_links.json", import.meta.url)));
const values = (page) => page.evaluate(() => [...new FormData(document.forms[0])]);

for (const { link, headline, time, convergence } of released) {
  onPage(`the released link ${link.slice(0, 60)}`, `/${link}`, async (page) => {
    assert.equal(await page.innerText("#headline"), headline);
    if (time) assert.equal(await page.innerText("#time-value"), time);
    if (convergence) assert.deepEqual(await labels(page, "convergence"), convergence);
  });
}

onPage("a link restores every control", "/", async (page) => {
  await set(page, { scheme: "equation", boundary: "ends", left_kind: "value", left: "sin(t)" });
  await set(page, { right_kind: "gradient", right: "1" });
  await set(page, { right_kind: "exact" });
  await show(page, "convergence");
  for (const choices of [{}, { "add-rival": "present" }]) {
    await set(page, choices);
    await page.click("#copy-link");
    await withPage(browser, await page.innerText("#shared"), async (other) =>
      assert.deepEqual(await values(other), await values(page)),
    );
  }
});

onPage("data too long for a link say so, and survive a reload", "/#t_end=0.0001", async (page) => {
  const samples = Array.from({ length: 30_000 }, (_, i) => Math.sin(i / 1000)).join();
  await set(page, { initial: samples });
  await page.click("#copy-link");
  assert.match(await page.innerText("#share-status"), /too long for a link/);
  await page.waitForFunction(() => history.state?.nx === "30000");
  await page.reload();
  await settled(page);
  assert.equal(await page.inputValue("#initial"), samples);
});
