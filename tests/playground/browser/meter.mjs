// The figures and the predicted lines, and what stands in their place when there are none.

import assert from "node:assert/strict";
import { test } from "node:test";

import { near, under } from "./checks.mjs";
import { flip, open, pick, press, says, settled, shown } from "./page.mjs";

test("a recursion shows THD+N, or why theory has no figure", async (t) => {
  const page = await open(t);
  await press(page, "Play");
  await page.getByLabel("Sample type").selectOption("q23");
  await pick(page, "gordon-smith");
  near(await shown(page, "alias"), await shown(page, "predicted"), 10);
  assert.equal(await page.textContent("#measured-title"), "THD+N, measured");
  await page.getByLabel("Sample type").selectOption("q15");
  await pick(page, "waveguide");
  await page.locator("#reason").filter({ hasText: "no figure" }).waitFor();
  assert.equal(await page.textContent("#predicted"), "–");
});

test("wherever the predicted lines are missing, the page says why", async (t) => {
  const page = await open(t);
  for (const [change, reason] of [
    [() => flip(page, "polyBLEP saw"), "Theory does not cover"],
    [() => pick(page, "unison-saw"), "turn Unison off"],
    [() => page.getByLabel("FM").fill("1"), "turn FM off"],
    [() => pick(page, "pink-noise"), "Noise has no lines"],
  ]) {
    await change();
    await says(page, "reason", reason);
    assert.equal(await page.textContent("#predicted"), "–");
  }
});

test("aliases that lie under the harmonics give a dash, and the true cause", async (t) => {
  // 48000 Hz is 366.94 times C3, so C3 does not divide it. Each alias is 8 Hz from a harmonic.
  const page = await open(t);
  await page.getByLabel("Pitch").fill("48");
  await flip(page, "Naive saw");
  await press(page, "Play");
  near(await shown(page, "hz"), 130.81, 0.01);
  assert.equal(await page.textContent("#alias"), "–");
  assert.match(await page.textContent("#remark"), /aliases lie 8\.4 Hz from the harmonics/);
  assert.doesNotMatch(await page.textContent("#remark"), /divides/);

  await page.getByLabel("Pitch").fill("28");
  await says(page, "remark", "too short");
  assert.equal(await page.textContent("#alias"), "–");

  // At that pitch the harmonics of seven detuned voices cover the whole spectrum.
  await page.getByLabel("Unison").fill("7");
  await says(page, "remark", "too few gaps");
  assert.equal(await page.textContent("#alias"), "–");
});

/** Runs in the page: counts the shapes that are drawn on the spectrum in its next frame. */
function countShapesInNextFrame() {
  const pen = document.getElementById("spectrum").getContext("2d");
  let count = 0;
  return new Promise((done) => {
    for (const call of ["arc", "fillRect"]) {
      pen[call] = (...values) => {
        if (count++ === 0) setTimeout(() => done(count));
        CanvasRenderingContext2D.prototype[call].apply(pen, values);
      };
    }
  });
}

test("the naive saw at E1 draws a few shapes a pixel, and not its 74,000 lines", async (t) => {
  const page = await open(t);
  await page.getByLabel("Pitch").fill("28");
  await flip(page, "Naive saw");
  await press(page, "Play");
  await settled(page);
  const { width } = await page.locator("#spectrum").boundingBox();
  const shapes = await page.evaluate(countShapesInNextFrame);
  under(shapes, 4 * width);
  assert.ok(shapes > 2 * width, `${shapes} shapes leave out the predicted lines`);
});
