// Saves every view at desktop and phone width, light and dark: node tests/web/screenshots.js FOLDER
import { launch, serve, settled, show, withPage } from "./browser.js";

const [server, browser] = await Promise.all([serve(), launch()]);
const sizes = { desktop: { width: 1360, height: 900 }, phone: { width: 375, height: 800 } };
try {
  for (const [size, viewport] of Object.entries(sizes)) {
    for (const colorScheme of ["light", "dark"]) {
      await withPage(
        browser,
        server.url,
        async (page) => {
          const save = (name, fullPage = true) =>
            page.screenshot({
              path: `${process.argv[2]}/${size}-${colorScheme}-${name}.png`,
              fullPage,
            });
          await save("first", false);
          for (const view of ["solution", "matrices", "waves", "convergence", "optimise"]) {
            await show(page, view);
            if (view === "optimise")
              await page.click("#optimise").then(() => page.waitForSelector("#adopt"));
            await save(view);
          }
          for (let index = 1; index <= 5; index++) {
            await page.selectOption("#preset", { index }).then(() => settled(page));
            await save(`preset-${index}`, false);
          }
          await page.fill("#nx", "2.5");
          await page.fill("#beta", "2cfl").then(() => settled(page));
          await save("errors");
          await page
            .goto(`${server.url}/docs#analyze`)
            .then(() => page.waitForSelector("#problems"));
          await save("reference", false);
        },
        { viewport, colorScheme },
      );
    }
  }
} finally {
  server.stop();
  await browser.close();
}
