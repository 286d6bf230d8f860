// SwitchingClassic, and its shape control.

import assert from "node:assert/strict";
import { test } from "node:test";

import { measure, near, under } from "./checks.mjs";
import { heard, open, pick, press, says, shown } from "./page.mjs";

test("the waveform switch plays each shape, as theory predicts and as the code says", async (t) => {
  const page = await open(t);
  await pick(page, "switching-classic");
  assert.ok(await page.getByRole("radio", { name: "saw", exact: true }).isChecked());
  await page.getByLabel("Pitch").fill("93");
  await press(page, "Play");

  // The fundamental's amplitude tells the shapes apart.
  for (const [shape, fundamental, hasWidth] of [
    ["sine", 1, false],
    ["triangle", 8 / Math.PI ** 2, true],
    ["square", 4 / Math.PI, true],
    ["saw", 2 / Math.PI, false],
  ]) {
    await page.getByRole("group", { name: "Shape" }).getByText(shape).click();
    await says(page, "code", `osc.set_shape(ClassicShape::${shape});`);
    assert.equal(await page.getByLabel("Width").isEnabled(), hasWidth);
    near(await shown(page, "alias"), await shown(page, "predicted"), 10);
    const { amplitude, aliasDb } = measure(await heard(page, "worklet"));
    near(amplitude, fundamental, 0.01);
    under(aliasDb, -125);
  }

  // Sync adds aliases that differ from shape to shape, so here the prediction must follow too.
  await page.getByLabel("Sync").fill("2.37");
  await page.getByRole("group", { name: "Shape" }).getByText("triangle").click();
  await says(page, "code", "HardSync<SwitchingClassic<T>>");
  near(await shown(page, "alias"), await shown(page, "predicted"), 6);
});
