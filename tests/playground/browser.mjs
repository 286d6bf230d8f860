// Drives the built playground in headless Chromium. CHROMIUM names the browser, if it is not on the
// path, and SCREENSHOT a file for the README's picture.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { delimiter, extname, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

const tools = new URL("../../examples/tools/playground/", import.meta.url);
const { chromium } = createRequire(tools)("playwright-core");

const site = fileURLToPath(new URL("../../build/playground/", import.meta.url));
const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const server = createServer(({ url }, response) => {
  const name = url.slice(1) || "index.html";
  if (!readdirSync(site).includes(name)) return response.writeHead(404).end();
  response.setHeader("Content-Type", types[extname(name)] ?? "application/wasm");
  response.end(readFileSync(join(site, name)));
});
await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
const origin = `http://127.0.0.1:${server.address().port}/`;

const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, "chromium"))
      .find(existsSync),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
});
after(async () => {
  await browser.close();
  server.close();
});

// Runs in the page: listens to the worklet's own output, and to what reaches the speakers.
function tap() {
  const connect = AudioNode.prototype.connect;
  window.taps = {};
  AudioNode.prototype.connect = function (to) {
    const name = this instanceof AudioWorkletNode ? "worklet" : this instanceof GainNode && "out";
    if (name) connect.call(this, (window.taps[name] = new AnalyserNode(this.context)));
    if (name) window.taps[name].fftSize = 32768;
    return connect.call(this, to);
  };
}

async function open(context, prepare = tap, viewport = { width: 1280, height: 860 }) {
  const page = await browser.newPage({ viewport });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().startsWith(origin) || problems.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  await page.addInitScript(prepare);
  await page.goto(origin);
  return page;
}

const heard = (page, name) =>
  page.evaluate((which) => {
    const samples = new Float32Array(32768);
    window.taps[which].getFloatTimeDomainData(samples);
    return [...samples];
  }, name);

async function shown(page, id) {
  await page.locator("#alias").filter({ hasText: "dB" }).waitFor();
  return parseFloat((await page.textContent(`#${id}`)).replace("−", "-"));
}

// A meter of its own. 1760 Hz repeats in 300 samples, so over a multiple of that every line has a
// bin to itself, and needs no window. Every eleventh is a harmonic.
function measure(samples) {
  const record = samples.slice(-30000);
  let [wanted, alias, strongest] = [0, 0, { power: 0 }];
  for (let line = 1; line < 150; ++line) {
    const part = (wave) =>
      record.reduce((sum, x, n) => sum + x * wave((2 * Math.PI * ((line * n) % 300)) / 300), 0);
    const [hz, power] = [160 * line, part(Math.cos) ** 2 + part(Math.sin) ** 2];
    if (line % 11 === 0) wanted += power;
    else if (hz <= 20000) alias += power;
    if (power > strongest.power) strongest = { hz, power };
  }
  const drift = Math.max(...record.slice(0, 300).map((x, n) => Math.abs(x - record[29700 + n])));
  return { hz: strongest.hz, aliasDb: 10 * Math.log10(alias / wanted), drift };
}

const near = (value, expected, margin) =>
  assert.ok(Math.abs(value - expected) <= margin, `${value} is not ${expected} ± ${margin}`);
const under = (value, limit) => assert.ok(value < limit, `${value} is not under ${limit}`);
const peak = (samples) => Math.max(...samples.map(Math.abs));

test("the module is one file, under 1.5 MB", () => {
  const modules = readdirSync(site).filter((name) => name.endsWith(".wasm"));
  assert.equal(modules.length, 1);
  under(statSync(join(site, modules[0])).size, 1.5e6);
});

test("the worklet plays the pitch, with the alias that theory and the page give", async (t) => {
  const page = await open(t);
  await page.getByLabel("Pitch").fill("93");
  assert.deepEqual(await page.evaluate(() => Object.keys(window.taps)), [], "it starts silent");
  await page.getByRole("button", { name: "Play" }).click();

  // The naive saw's alias is the sum of 1 / k^2 over the harmonics that fold under 20 kHz.
  for (const [rival, low, high] of [
    ["This kind", -150, -125],
    ["polyBLEP saw", -40, -30],
    ["Naive saw", -15, -14],
  ]) {
    await page.getByText(rival, { exact: true }).click();
    const onPage = await shown(page, "alias");
    const { hz, aliasDb, drift } = measure(await heard(page, "worklet"));
    t.diagnostic(`${rival}: ${aliasDb.toFixed(1)} dB, and ${onPage} dB on the page`);
    assert.equal(hz, 1760);
    near(await shown(page, "hz"), 1760, 0.01);
    near(aliasDb, (low + high) / 2, (high - low) / 2);
    near(onPage, aliasDb, 1);
    if (rival === "This kind") under(drift, 1e-5);
    if (rival !== "polyBLEP saw") near(await shown(page, "predicted"), aliasDb, 2);
    under(peak(await heard(page, "out")), 0.1);
  }
});

test("FM, sync and unison reach the sound and the code", async (t) => {
  const page = await open(t);
  await page.getByRole("button", { name: "Play" }).click();
  await page.getByLabel("Kind", { exact: true }).selectOption("square");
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

test("kinds come in groups, and sync is a control of every class that HardSync takes", async (t) => {
  const page = await open(t);
  await page.locator("#code").filter({ hasText: "Saw" }).waitFor();
  const names = await page.$$eval("#kind optgroup option", (all) => all.map(({ value }) => value));
  const all = await page.evaluate(async () => {
    const { Engine } = await import("./engine.js");
    return (await Engine.load(await (await fetch("undula.wasm")).arrayBuffer())).catalogue().kinds;
  });
  const unsynced = all.map(({ name }) => name).filter((name) => !name.startsWith("synced"));
  assert.deepEqual(names.toSorted(), unsynced.toSorted());
  assert.deepEqual(names.slice(0, 3), ["saw", "square", "triangle"]);

  await page.getByRole("button", { name: "Play" }).click();
  await page.getByLabel("Sample type").selectOption("q15");
  for (const kind of ["sine", "morphing", "morphing-classic"]) {
    await page.getByLabel("Kind", { exact: true }).selectOption(kind);
    await page.getByLabel("Sync").fill("2.37");
    near(await shown(page, "alias"), await shown(page, "predicted"), 3);
  }
  await page.getByLabel("Kind", { exact: true }).selectOption("table-cubic");
  under(await shown(page, "alias"), -85);
  await page.getByLabel("Kind", { exact: true }).selectOption("dsf");
  assert.ok(await page.getByLabel("Sync").isDisabled());
});

test("a recursion shows THD+N, or why theory has no figure", async (t) => {
  const page = await open(t);
  await page.getByRole("button", { name: "Play" }).click();
  await page.getByLabel("Sample type").selectOption("q23");
  await page.getByLabel("Kind", { exact: true }).selectOption("gordon-smith");
  near(await shown(page, "alias"), await shown(page, "predicted"), 10);
  assert.equal(await page.textContent("#measured-title"), "THD+N, measured");
  await page.getByLabel("Sample type").selectOption("q15");
  await page.getByLabel("Kind", { exact: true }).selectOption("waveguide");
  await page.locator("#reason").filter({ hasText: "no figure" }).waitFor();
  assert.equal(await page.textContent("#predicted"), "–");
});

// Eight frames of 256, each the third harmonic and a little of the first.
const frames = Array.from(
  { length: 2048 },
  (_, n) =>
    0.5 * Math.sin((6 * Math.PI * n) / 256) +
    0.02 * (8 + (n >> 8)) * Math.sin((2 * Math.PI * n) / 256),
);
const number = (value, size) => Buffer.from(Uint32Array.of(value).buffer, 0, size);
const chunk = (id, ...parts) =>
  Buffer.concat([Buffer.from(id), number(Buffer.concat(parts).length, 4), ...parts]);
const wav = chunk(
  "RIFF",
  Buffer.from("WAVE"),
  chunk(
    "fmt ",
    ...[
      [1, 2],
      [1, 2],
      [48000, 4],
      [144000, 4],
      [3, 2],
      [24, 2],
    ].map(([value, size]) => number(value, size)),
  ),
  chunk("data", ...frames.map((x) => number(Math.round(x * 2 ** 23), 3))),
);
const wt = Buffer.concat([
  Buffer.from("vawt"),
  number(256, 4),
  number(8, 4),
  Buffer.from(Float32Array.from(frames).buffer),
]);

const upload = (page, name, buffer) =>
  page.getByLabel("Your wavetable").setInputFiles({ name, mimeType: "", buffer });
const told = (page, text) => page.getByRole("status").filter({ hasText: text }).waitFor();

test("a user's own table plays and is predicted, and a bad file leaves it playing", async (t) => {
  const page = await open(t);
  await page.getByLabel("Pitch").fill("93");
  await upload(page, "<b>pad.wav", wav);
  await told(page, "<b>pad.wav: 8 × 256");
  await told(page, "assumed 8 x 256");
  assert.equal(await page.locator("#table b").count(), 0);
  await page.getByRole("button", { name: "Play" }).click();
  near(await shown(page, "alias"), await shown(page, "predicted"), 6);
  assert.equal(measure(await heard(page, "worklet")).hz, 3 * 1760);

  await page.getByLabel("Frame length").fill("512");
  await page.getByLabel("Frame length").press("Enter");
  await told(page, "4 × 512");
  await shown(page, "alias");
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
  await page.waitForTimeout(800);
  assert.equal(measure(await heard(page, "worklet")).hz, 6 * 1760);

  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const dropped = new DataTransfer();
      dropped.items.add(new File([Uint8Array.from(bytes)], "pad.wt"));
      return dropped;
    },
    [...wt],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await told(page, "pad.wt: 8 × 256");
  await page.getByLabel("Sample type").selectOption("q15");
  near(await shown(page, "alias"), await shown(page, "predicted"), 3);
  assert.equal(measure(await heard(page, "worklet")).hz, 3 * 1760);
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
        engine.choose({ ...rest, cents: 0, kind, type });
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

test("a key plays its note while it is held", async (t) => {
  const page = await open(t);
  await page.getByRole("button", { name: "Play" }).focus();
  await page.keyboard.press("KeyX");
  await page.keyboard.down("KeyH");
  near(await shown(page, "hz"), 440, 0.01);
  near(peak(await heard(page, "out")), 0.06, 0.02);
  await page.keyboard.up("KeyH");
  await page.waitForFunction(() => {
    const samples = new Float32Array(32768);
    window.taps.out.getFloatTimeDomainData(samples);
    return samples.every((x) => Math.abs(x) < 1e-4);
  });
});

test("on a narrow screen it fits, and every control has a label", async (t) => {
  const page = await open(t, tap, { width: 340, height: 700 });
  await page.locator("#code").filter({ hasText: "Saw" }).waitFor();
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340);
  const unlabelled = await page.$$eval("input, select", (all) =>
    all.filter(({ labels }) => labels.length === 0).map(({ id }) => id),
  );
  assert.deepEqual(unlabelled, []);
});

test("it says so when the browser lacks something", async (t) => {
  for (const [remove, reason] of [
    [() => delete window.AudioWorkletNode, "AudioWorklet"],
    [() => delete window.WebAssembly, "no WebAssembly"],
    [() => (WebAssembly.validate = () => false), "no SIMD"],
  ]) {
    const page = await open(t, remove);
    await page.getByRole("alert").filter({ hasText: reason }).waitFor();
    assert.ok(await page.getByRole("button", { name: "Play" }).isDisabled());
  }
});

if (process.env.SCREENSHOT) {
  test("the picture", async (t) => {
    const page = await open(t, tap, { width: 1280, height: 930 });
    await page.getByLabel("Kind", { exact: true }).selectOption("square");
    await page.getByLabel("Width").fill("0.3");
    await page.getByRole("button", { name: "Play" }).click();
    await shown(page, "alias");
    await page.screenshot({ path: process.env.SCREENSHOT });
  });
}
