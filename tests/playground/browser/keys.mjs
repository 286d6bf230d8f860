// The computer's keyboard as a piano.

import { test } from "node:test";

import { near } from "./checks.mjs";
import { fallsSilent, open, peakOut, press, shown, sounds } from "./page.mjs";

test("a key plays its note while it is held", async (t) => {
  const page = await open(t);
  await page.keyboard.press("KeyX");
  await page.keyboard.down("KeyH");
  near(await shown(page, "hz"), 440, 0.01);
  near(await peakOut(page), 0.06, 0.02);
  await page.keyboard.up("KeyH");
  await fallsSilent(page);
});

test("a key that is let go while the list of kinds is open does not stick", async (t) => {
  const page = await open(t);
  const list = page.getByLabel("Kind", { exact: true });
  for (const openList of [() => list.click(), () => list.press("Space")]) {
    await page.keyboard.down("KeyH");
    await sounds(page);
    await openList();
    await page.keyboard.up("KeyH");
    await fallsSilent(page);
    await page.keyboard.press("Escape");
  }
});

test("Stop ends a note whose key never came up", async (t) => {
  const page = await open(t);
  await press(page, "Play");
  await page.keyboard.down("KeyH");
  await sounds(page);
  await press(page, "Stop");
  await fallsSilent(page);
});
