// The list of kinds, and which controls are live.

import assert from "node:assert/strict";
import { test } from "node:test";

import { near, under } from "./checks.mjs";
import { open, pick, press, says, shown } from "./page.mjs";

test("every kind stands in one family, and the most wanted also lead the list", async (t) => {
  const page = await open(t);
  const groups = await page.$$eval("#kind optgroup", (all) =>
    all.map(({ label, children }) => [label, [...children].map(({ value }) => value)]),
  );
  const kinds = await page.evaluate(async () => {
    const { Engine } = await import("./engine.js");
    return (await Engine.load(await (await fetch("undula.wasm")).arrayBuffer())).catalogue().kinds;
  });
  const { "Start here": leads, ...families } = Object.fromEntries(groups);
  const unsynced = kinds.filter(({ family }) => family !== "synced").map(({ name }) => name);
  assert.deepEqual(Object.values(families).flat().sort(), unsynced.sort());
  assert.deepEqual(leads.slice(0, 3), ["saw", "square", "triangle"]);
  for (const [kind, family] of [
    ["saw", "Classic waveforms"],
    ["unison-saw", "Classic waveforms"],
    ["morphing-classic", "Classic waveforms"],
    ["morphing", "Wavetables"],
    ["sine-bank", "Sines"],
    ["lfsr", "Noise"],
  ]) {
    assert.ok(families[family].includes(kind), `${kind} is not among the ${family}`);
  }
});

test("sync is a control of every class that HardSync takes", async (t) => {
  const page = await open(t);
  await press(page, "Play");
  await page.getByLabel("Sample type").selectOption("q15");
  for (const kind of ["sine", "morphing", "morphing-classic"]) {
    await pick(page, kind);
    await page.getByLabel("Sync").fill("2.37");
    near(await shown(page, "alias"), await shown(page, "predicted"), 3);
  }
  await pick(page, "table-cubic");
  under(await shown(page, "alias"), -85);
  await pick(page, "dsf");
  assert.ok(await page.getByLabel("Sync").isDisabled());
});

test("the voices of unison-saw do not follow to the next kind", async (t) => {
  const page = await open(t);
  await press(page, "Play");
  await pick(page, "unison-saw");
  await says(page, "code", "set_voice_count(7)");
  await pick(page, "sine");
  assert.doesNotMatch(await page.textContent("#code"), /Unison/);
  near(await shown(page, "hz"), 880, 0.01);
  under(await shown(page, "predicted"), -120);

  // The user's own unison stays.
  await page.getByLabel("Unison").fill("3");
  await pick(page, "unison-saw");
  await pick(page, "square");
  assert.match(await page.textContent("#code"), /Unison<Square.*set_voice_count\(3\)/s);
});

test("a control that would change nothing is off, and says why", async (t) => {
  const page = await open(t);
  assert.ok(await page.getByRole("group", { name: "Shape" }).isHidden());
  assert.ok(await page.getByLabel("Detune").isDisabled());
  await says(page, "detune-value", "needs unison");
  await page.getByLabel("Unison").fill("2");
  assert.ok(await page.getByLabel("Detune").isEnabled());
  await pick(page, "white-noise");
  await says(page, "detune-value", "not for this kind");
});
