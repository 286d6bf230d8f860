// Joins the panel, the sound and the plots.

import { Output, rate } from "./audio.js";
import { Engine } from "./engine.js";
import { listenToKeys } from "./keys.js";
import { decibels, element, input, Panel, tableKind } from "./panel.js";
import { drawSpectrum, drawWaveform } from "./plots.js";
import { listenForTables } from "./table.js";

/** @type {(id: string) => HTMLCanvasElement} */
const canvas = (id) => /** @type {HTMLCanvasElement} */ (element(id));

/** @param {string} reason */
function fail(reason) {
  element("problem").textContent = `The playground cannot run here. ${reason}`;
  element("problem").hidden = false;
  input("controls").disabled = true;
}

class Playground {
  #bytes;
  #meter; // an engine that never plays: it writes the code, predicts and measures
  #panel;
  #recordLength;
  /** @type {Output | undefined} */
  #output;
  #opening = false;
  /** @type {import("./engine.js").Prediction | undefined} */
  #prediction;
  /** @type {import("./engine.js").Table | undefined} */
  #table; // until the output has it
  #latched = false; // by the button
  #keyHeld = false;
  #lastSound = "";

  /**
   * @param {ArrayBuffer} bytes
   * @param {Engine} meter
   */
  constructor(bytes, meter) {
    const catalogue = meter.catalogue();
    this.#bytes = bytes;
    this.#meter = meter;
    this.#panel = new Panel(catalogue);
    this.#recordLength = catalogue.recordLength;

    element("panel").addEventListener("input", () => this.#update());
    const releaseKeys = listenToKeys((note) => {
      this.#keyHeld = note !== undefined;
      if (this.#keyHeld) input("pitch").value = String(note);
      this.#update();
    });
    element("play").addEventListener("click", () => {
      this.#latched = !this.#latched;
      element("play").textContent = this.#latched ? "Stop" : "Play";
      if (!this.#latched) releaseKeys();
      this.#update();
    });
    element("panel").addEventListener("submit", (event) => event.preventDefault());
    listenForTables(bytes, (table, name) => {
      meter.use({ ...table, coefficients: new Float32Array() });
      this.#table = table;
      this.#lastSound = "";
      this.#panel.tableName = name;
      this.#panel.pick(tableKind);
      this.#update();
    });
    input("controls").disabled = false;
    this.#update();
    setInterval(() => document.hidden || this.#draw(), 100);
  }

  #update() {
    const sound = this.#panel.sound(rate);
    const sounding = this.#latched || this.#keyHeld;
    if (sounding && !this.#opening) this.#open().catch((error) => fail(String(error)));
    this.#panel.show(this.#meter.choose(sound));
    this.#output?.fadeTo(sounding ? 10 ** (Number(input("volume").value) / 20) : 0);

    if (JSON.stringify(sound) === this.#lastSound) return;
    this.#lastSound = JSON.stringify(sound);
    this.#output?.play(sound, this.#table);
    if (this.#output) this.#table = undefined;
    this.#prediction = undefined;
    element("code").textContent = this.#meter.program();
    element("alias").textContent = element("hz").textContent = this.#output ? "…" : "–";
    element("predicted").textContent = "…";
    element("remark").textContent = element("reason").textContent = "";
  }

  async #open() {
    this.#opening = true;
    this.#output = await Output.open(this.#bytes, this.#recordLength, fail);
    this.#lastSound = "";
    this.#update();
  }

  #draw() {
    const record = this.#output?.record ?? new Float64Array();
    const reading = this.#output && this.#meter.measure(record);
    const { lines, figure, figureDb, reason } = (this.#prediction ??= this.#meter.predict());
    drawWaveform(canvas("waveform"), record, rate / this.#panel.sound(rate).hz, rate);
    drawSpectrum(canvas("spectrum"), reading?.levels ?? record, lines, rate);

    element("measured-title").textContent = `${figure}, measured`;
    element("predicted-title").textContent = `${figure}, predicted`;
    element("predicted").textContent = figureDb === null ? "–" : decibels(figureDb);
    element("reason").textContent = reason;
    if (!reading || !this.#output?.settled) return;
    element("alias").textContent = reading.figureDb === null ? "–" : decibels(reading.figureDb);
    element("hz").textContent = reading.hz === null ? "–" : `${reading.hz.toFixed(2)} Hz`;
    element("remark").textContent = reading.remark === reason ? "" : reading.remark;
  }
}

/** Copies the code, or selects it where the browser forbids that. */
async function copy() {
  try {
    await navigator.clipboard.writeText(element("code").textContent ?? "");
    element("copy").textContent = "Copied";
    setTimeout(() => (element("copy").textContent = "Copy"), 1500);
  } catch {
    getSelection()?.selectAllChildren(element("code"));
  }
}

/** The least module that needs SIMD: a header, and the type of a function that returns a vector. */
const simdProbe = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 0, 1, 0x7b);

async function start() {
  if (!("WebAssembly" in window)) return fail("This browser has no WebAssembly.");
  if (!("AudioWorkletNode" in window)) {
    return fail("It needs an AudioWorklet, which browsers offer on localhost and over HTTPS.");
  }
  if (!WebAssembly.validate(simdProbe)) return fail("This browser's WebAssembly has no SIMD.");
  const response = await fetch("undula.wasm");
  if (!response.ok) return fail("The server has no undula.wasm.");
  const bytes = await response.arrayBuffer().catch(() => new ArrayBuffer(0));
  if (!WebAssembly.validate(bytes)) {
    return fail("Its undula.wasm is cut short or damaged. Reload the page, or build it again.");
  }
  new Playground(bytes, await Engine.load(bytes));
  element("copy").addEventListener("click", copy);
}

element("problem").hidden = true;
start().catch((error) => fail(String(error)));
