// What the page loads, and what it says when it cannot run.

import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { under } from "./checks.mjs";
import { blankPage, says, site, visit } from "./page.mjs";

test("the module is one file, under 1.5 MB", () => {
  const modules = readdirSync(site).filter((name) => name.endsWith(".wasm"));
  assert.equal(modules.length, 1);
  under(statSync(join(site, modules[0])).size, 1.5e6);
});

test("it says so when the browser lacks something", async (t) => {
  for (const [remove, reason] of [
    [() => delete window.AudioWorkletNode, "AudioWorklet"],
    [() => delete window.WebAssembly, "no WebAssembly"],
    [() => (WebAssembly.validate = () => false), "no SIMD"],
  ]) {
    const page = await blankPage(t);
    await page.addInitScript(remove);
    await visit(page);
    await page.getByRole("alert").filter({ hasText: reason }).waitFor();
    assert.ok(await page.getByRole("button", { name: "Play" }).isDisabled());
  }
});

test("a module that is cut short is called so, and SIMD is not blamed", async (t) => {
  const page = await blankPage(t);
  const body = readFileSync(join(site, "undula.wasm")).subarray(0, 100_000);
  await page.route("**/undula.wasm", (route) => route.fulfill({ body }));
  await visit(page);
  await says(page, "problem", "cut short");
  assert.doesNotMatch(await page.textContent("#problem"), /SIMD/);
});
