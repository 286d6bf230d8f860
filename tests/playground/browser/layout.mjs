// How the page fits its window.

import assert from "node:assert/strict";
import { test } from "node:test";

import { under } from "./checks.mjs";
import { open, press, pick, settled } from "./page.mjs";

for (const [width, height] of [
  [375, 667],
  [320, 568],
]) {
  test(`at ${width} px the switch and the spectrum are in view together, and all fits`, async (t) => {
    const page = await open(t, { width, height });
    await pick(page, "switching-classic"); // the most controls
    await page.getByLabel("Pitch").fill("120"); // the longest figures
    await press(page, "Play");
    await settled(page);

    const rivals = await page.getByRole("group", { name: "Listen to" }).boundingBox();
    const figures = await page.locator("dl").boundingBox(); // these lie under the spectrum
    const spectrum = await page.locator("#spectrum").boundingBox();
    under(rivals.y, spectrum.y);
    under(spectrum.y, figures.y);
    under(figures.y + figures.height - rivals.y, height);

    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    const overflowing = await page.$$eval(".card, dd, dt, .switch", (all) =>
      all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent),
    );
    assert.deepEqual(overflowing, []);
  });
}

test("every control has a label", async (t) => {
  const page = await open(t);
  const unlabelled = await page.$$eval("input, select", (all) =>
    all.filter(({ labels }) => labels.length === 0).map(({ id }) => id),
  );
  assert.deepEqual(unlabelled, []);
});

if (process.env.SCREENSHOT) {
  test("the picture", async (t) => {
    const page = await open(t);
    await pick(page, "square");
    await page.getByLabel("Width").fill("0.3");
    await press(page, "Play");
    await settled(page);
    await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  });
}
