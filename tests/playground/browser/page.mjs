// Serves the built playground, opens it in Chromium, and works it as a user does. Every wait is for
// a state of the page or for audio time, so a slow machine only makes the tests slower.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { delimiter, extname, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

const root = new URL("../../../", import.meta.url);
const { chromium } = createRequire(new URL("examples/tools/playground/", root))("playwright-core");

export const site = fileURLToPath(new URL("build/playground/", root));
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

/** Runs in the page: listens to the worklet's own output, and to what reaches the speakers. */
function tap() {
  const connect = AudioNode.prototype.connect;
  window.taps = {};
  AudioNode.prototype.connect = function (to) {
    const listen = (name) => {
      window.taps[name] = new AnalyserNode(this.context, { fftSize: 32768 });
      connect.call(this, window.taps[name]);
    };
    if (this instanceof AudioWorkletNode) listen("worklet");
    if (to instanceof AudioDestinationNode) listen("out");
    return connect.call(this, to);
  };
  window.heard = (name) => {
    const samples = new Float32Array(32768);
    window.taps[name]?.getFloatTimeDomainData(samples);
    return samples;
  };
  window.peak = (name) => window.heard(name).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
}

/** A page that fails the test if it throws, or loads anything from elsewhere. */
export async function blankPage(context, viewport = { width: 1280, height: 860 }) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(60_000);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().startsWith(origin) || problems.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  await page.addInitScript(tap);
  return page;
}

export const visit = (page) => page.goto(origin);

/** The playground, ready to play. */
export async function open(context, viewport) {
  const page = await blankPage(context, viewport);
  await visit(page);
  await says(page, "code", "Saw");
  return page;
}

export const press = (page, name) => page.getByRole("button", { name }).click();
export const pick = (page, kind) => page.getByLabel("Kind", { exact: true }).selectOption(kind);
export const flip = (page, label) => page.locator(".switch").getByText(label).click();
export const says = (page, id, text) => page.locator(`#${id}`).filter({ hasText: text }).waitFor();

/** Waits until the latest sound has been measured. */
export async function settled(page) {
  await page.waitForFunction(() => window.taps.out); // until then, a dash means that nothing plays
  await says(page, "alias", /dB|–/);
}

/** A figure of the latest sound, as a number. A dash gives NaN. */
export async function shown(page, id) {
  await settled(page);
  return parseFloat((await page.textContent(`#${id}`)).replace("−", "-"));
}

/** The latest samples of the tap "worklet" or "out". They travel as text, which is far quicker. */
export async function heard(page, tap) {
  return JSON.parse(await page.evaluate((name) => `[${window.heard(name)}]`, tap));
}

export const peakOut = (page) => page.evaluate(() => window.peak("out"));

const polling = { polling: 100 };
export const sounds = (page) =>
  page.waitForFunction(() => window.peak("out") > 0.01, null, polling);
export const fallsSilent = (page) =>
  page.waitForFunction(() => window.peak("out") < 1e-4, null, polling);

/** Waits until the taps hold only what was played from now on. */
export async function playOn(page) {
  const now = await page.evaluate(() => window.taps.out.context.currentTime);
  await page.waitForFunction(
    (end) => window.taps.out.context.currentTime > end,
    now + 0.8,
    polling,
  );
}
