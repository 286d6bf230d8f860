// Wavetables of the user's own.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { measure, near, under } from "./checks.mjs";
import { heard, open, peakOut, playOn, press, says, settled, shown } from "./page.mjs";
import { floatWav, framesOf, surgeWt, wav24 } from "./table_files.mjs";

// Each frame is the third harmonic and a little of the first.
const pad = framesOf(8, (x, frame) => 0.5 * Math.sin(3 * x) + 0.02 * (8 + frame) * Math.sin(x));
const wav = wav24(pad);

const upload = (page, name, buffer) =>
  page.getByLabel("Your wavetable").setInputFiles({ name, mimeType: "", buffer });
const told = (page, text) => page.getByRole("status").filter({ hasText: text }).waitFor();

async function setFrameLength(page, text) {
  await page.getByLabel("Frame length").fill(text);
  await page.getByLabel("Frame length").press("Enter");
}

test("a user's own table plays and is predicted, and a bad file leaves it playing", async (t) => {
  const page = await open(t);
  await page.getByLabel("Pitch").fill("93");
  await upload(page, "<b>pad.wav", wav);
  await told(page, "<b>pad.wav: 8 × 256");
  await told(page, "assumed 8 x 256");
  assert.equal(await page.locator("#table b").count(), 0);
  await press(page, "Play");
  near(await shown(page, "alias"), await shown(page, "predicted"), 6);
  assert.equal(measure(await heard(page, "worklet")).hz, 3 * 1760);

  await setFrameLength(page, "512");
  await told(page, "4 × 512");
  await settled(page);
  assert.equal(measure(await heard(page, "worklet")).hz, 6 * 1760);
  assert.match(await page.textContent("#code"), /load_wavetable\("your table", 512\)/);

  for (const [bytes, cause] of [
    ["", "it is empty"],
    ["some words", "neither a WAV"],
    [wav.subarray(0, 36), "no 'data' chunk"],
  ]) {
    await upload(page, "bad.wav", Buffer.from(bytes));
    await told(page, cause);
  }
  await playOn(page);
  assert.equal(measure(await heard(page, "worklet")).hz, 6 * 1760);

  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const dropped = new DataTransfer();
      dropped.items.add(new File([Uint8Array.from(bytes)], "pad.wt"));
      return dropped;
    },
    [...surgeWt(pad)],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await told(page, "pad.wt: 8 × 256");
  await page.getByLabel("Sample type").selectOption("q15");
  near(await shown(page, "alias"), await shown(page, "predicted"), 3);
  assert.equal(measure(await heard(page, "worklet")).hz, 3 * 1760);
});

test("a float file on the scale of integers is scaled down, with a warning", async (t) => {
  const page = await open(t);
  await upload(page, "loud.wav", floatWav(framesOf(1, (x) => 32767 * Math.sin(x))));
  await told(page, "it peaks at 32767, which is over full scale");
  await press(page, "Play");
  under(await shown(page, "alias"), -100);
  await playOn(page);
  near(await peakOut(page), 10 ** (-26 / 20), 0.001); // the volume, times a sine of amplitude 1
  assert.match(await page.textContent("#code"), /band_limit\(.*\{\.normalise = true\}\)/);
});

test("a frame that is empty, too high or without a fundamental gives a dash and the cause", async (t) => {
  const waves = [
    (x) => Math.sin(2 * x) / 2 + Math.sin(3 * x) / 2,
    (x) => Math.sin(100 * x), // 88 kHz, at this pitch
    () => 0,
  ];
  const page = await open(t);
  await upload(page, "odd.wt", surgeWt(framesOf(3, (x, frame) => waves[frame](x))));
  await told(page, "3 × 256");
  await press(page, "Play");
  under(await shown(page, "alias"), -100);
  assert.equal(await page.textContent("#hz"), "–");
  await says(page, "remarks", "no fundamental");

  for (const [position, cause] of [
    ["0.5", "Silence: this frame's harmonics are too high to play at this pitch, or too faint."],
    ["1", "Silence: the table is empty at this position."],
  ]) {
    await page.getByLabel("Position").fill(position);
    await settled(page);
    assert.deepEqual(await page.locator("dd").allTextContents(), ["–", "–", "–"]);
    assert.equal((await page.textContent("#remarks")).trim(), cause);
  }
});

test("the page names the table in use, and a button brings the stock table back", async (t) => {
  const page = await open(t);
  await page.getByLabel("Pitch").fill("93");
  await press(page, "Play");
  await upload(page, "pad.wav", wav);
  await says(page, "summary", "the frames of pad.wav");
  assert.doesNotMatch(await page.textContent("#summary"), /saw to sine/);
  await settled(page);

  await press(page, "Back to the stock table");
  await says(page, "summary", "from saw to sine");
  await says(page, "code", "saw_then_sine()");
  near(await shown(page, "alias"), await shown(page, "predicted"), 3);
  assert.equal(measure(await heard(page, "worklet")).hz, 1760);
  assert.ok(await page.getByLabel("Frame length").isDisabled());
});

test("a new frame length cuts the file as it was, and a refused one leaves the field", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "undula-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "pad.wav");
  writeFileSync(path, wav);
  const page = await open(t);
  await page.getByLabel("Your wavetable").setInputFiles(path);
  await told(page, "8 × 256");
  writeFileSync(path, "the file has changed");
  await setFrameLength(page, "512");
  await told(page, "4 × 512");

  for (const [length, cause] of [
    ["100000", "too few for a frame of 100000"],
    ["-3", "a whole number"],
  ]) {
    await setFrameLength(page, length);
    await told(page, cause);
    assert.equal(await page.getByLabel("Frame length").inputValue(), "512");
  }
});
