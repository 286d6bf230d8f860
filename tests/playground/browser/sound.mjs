// What reaches the speakers.

import assert from "node:assert/strict";
import { test } from "node:test";

import { measure, near, under } from "./checks.mjs";
import { flip, heard, open, peakOut, pick, press, settled, shown } from "./page.mjs";

test("the worklet plays the pitch, with the alias that theory and the page give", async (t) => {
  const page = await open(t);
  await page.getByLabel("Pitch").fill("93");
  assert.deepEqual(await page.evaluate(() => Object.keys(window.taps)), [], "it starts silent");
  await press(page, "Play");

  // The naive saw's alias is the sum of 1 / k^2 over the harmonics that fold under 20 kHz.
  for (const [rival, low, high] of [
    ["This kind", -150, -125],
    ["polyBLEP saw", -40, -30],
    ["Naive saw", -15, -14],
  ]) {
    await flip(page, rival);
    const onPage = await shown(page, "alias");
    const { hz, aliasDb, drift } = measure(await heard(page, "worklet"));
    t.diagnostic(`${rival}: ${aliasDb.toFixed(1)} dB, and ${onPage} dB on the page`);
    assert.equal(hz, 1760);
    near(await shown(page, "hz"), 1760, 0.01);
    near(aliasDb, (low + high) / 2, (high - low) / 2);
    near(onPage, aliasDb, 1);
    if (rival === "This kind") under(drift, 1e-5);
    if (rival !== "polyBLEP saw") near(await shown(page, "predicted"), aliasDb, 2);
    under(await peakOut(page), 0.1);
  }
});

test("FM, sync and unison reach the sound and the code", async (t) => {
  const page = await open(t);
  await press(page, "Play");
  await pick(page, "square");
  await page.getByLabel("Sample type").selectOption("q23");
  await page.getByLabel("Pitch").fill("62");
  await page.getByLabel("Width").fill("0.3");
  await page.getByLabel("FM").fill("1.5");
  under(await shown(page, "alias"), -110);
  await page.getByLabel("FM").fill("0");
  await page.getByLabel("Sync").fill("2.37");
  await page.getByLabel("Unison").fill("5");
  under(await shown(page, "alias"), -110);
  assert.match(
    await page.textContent("#code"),
    /T = q23.*Unison<HardSync<Square<T>>, 7>.*set_ratio/s,
  );
  assert.ok(await page.getByLabel("Position").isDisabled());
});

test("every kind sounds in every sample type", async (t) => {
  const page = await open(t);
  const silent = await page.evaluate(async () => {
    const { Engine } = await import("./engine.js");
    const engine = await Engine.load(await (await fetch("undula.wasm")).arrayBuffer());
    const { types, kinds, recordLength } = engine.catalogue();
    const rest = { rate: 48000, hz: 880, width: 0.5, position: 0, fm: 0, ratio: 1, voices: 1 };
    return kinds.flatMap(({ name }, kind) =>
      types.flatMap((typeName, type) => {
        engine.choose({ ...rest, cents: 0, shape: 2, kind, type });
        const record = new Float64Array(recordLength);
        for (let n = 0; n < recordLength; n += 128) record.set(engine.render(), n);
        engine.predict();
        return Math.max(...engine.measure(record).levels) > -60 ? [] : [`${name} ${typeName}`];
      }),
    );
  });
  // Its second state needs headroom, so in [-1, 1) it plays only a quarter of the rate.
  assert.deepEqual(silent, ["elliptical-ii q23", "elliptical-ii q15"]);
});

test("a kind that is picked while a rival plays is the one that plays", async (t) => {
  const page = await open(t);
  await page.getByLabel("Pitch").fill("93");
  await press(page, "Play");
  for (const [rival, kind] of [
    ["polyBLEP saw", "square"],
    ["Naive saw", "triangle"],
  ]) {
    await flip(page, rival);
    await pick(page, kind);
    assert.ok(await page.getByLabel("This kind").isChecked());
    await settled(page);
    under(measure(await heard(page, "worklet")).aliasDb, -120); // the rivals are over -40 dB
  }
});

test("the loudest sound stops at full scale", async (t) => {
  // A pulse this narrow peaks near 2, and three of the seven in step pass full scale.
  const page = await open(t);
  await pick(page, "square");
  await page.getByLabel("Width").fill("0.02");
  await page.getByLabel("Unison").fill("7");
  await page.getByLabel("Detune").fill("50");
  await page.getByLabel("Pitch").fill("57");
  await page.getByLabel("Volume").fill("-6");
  await press(page, "Play");
  const peakAtFullScale = () => window.peak("out") >= 1 && window.peak("out");
  const peak = await page.waitForFunction(peakAtFullScale, null, { polling: 100 });
  assert.equal(await peak.jsonValue(), 1);
});
