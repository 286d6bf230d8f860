// The WebAssembly module as plain calls. engine.cpp is the other side. The worklet loads this too,
// so only the calls that return text may use what a worklet lacks, such as TextDecoder.

/**
 * @typedef {object} Sound
 * @property {number} kind  its place in the catalogue; one past the end is the polyBLEP
 * @property {number} type
 * @property {number} rate
 * @property {number} hz
 * @property {number} width
 * @property {number} position
 * @property {number} fm
 * @property {number} ratio
 * @property {number} voices
 * @property {number} cents
 * @property {number} shape  its place in the catalogue, for a kind with a waveform switch
 */
/** @typedef {{ name: string, summary: string, code: string, family: string }} Kind */
/** @typedef {{ types: string[], shapes: string[], kinds: Kind[], recordLength: number }} Catalogue */
/**
 * @typedef {object} Prediction
 * @property {[hz: number, db: number, wanted: boolean][]} lines
 * @property {string} figure  its name: alias, or THD+N
 * @property {number | null} figureDb
 * @property {string} reason  why the lines or the figure are missing
 */
/**
 * @typedef {object} Table  a wavetable of the user's own; one of no samples is the stock table
 * @property {number} frameLength
 * @property {boolean} normalised  whether it was scaled down to full scale
 * @property {Float32Array} samples
 * @property {Float32Array} coefficients
 */
/** @typedef {{ hz: number | null, figureDb: number | null, remark: string, levels: Float64Array }} Reading */

export const blockLength = 128;
const abilities = ["pitch", "width", "position", "fm", "sync", "unison", "detune", "shape"];

export class Engine {
  /** @type {Record<string, (...values: number[]) => number>} */
  #calls;
  /** @type {WebAssembly.Memory} */
  #memory;

  /** @param {WebAssembly.Instance} instance */
  constructor(instance) {
    const { memory, ...calls } = instance.exports;
    this.#memory = /** @type {WebAssembly.Memory} */ (memory);
    this.#calls = /** @type {Record<string, () => number>} */ (calls);
    this.#calls._initialize();
  }

  /**
   * @param {BufferSource} bytes
   * @returns {Promise<Engine>}
   */
  static async load(bytes) {
    // The C library links some calls to the system, which nothing here makes.
    const system = new Proxy({}, { get: () => () => 0 });
    const { instance } = await WebAssembly.instantiate(bytes, { wasi_snapshot_preview1: system });
    return new Engine(instance);
  }

  /**
   * @param {Sound} sound
   * @returns {string[]} the controls that it follows
   */
  choose({ kind, type, rate, hz, width, position, fm, ratio, voices, cents, shape }) {
    const bits = this.#calls.choose(
      kind,
      type,
      rate,
      hz,
      width,
      position,
      fm,
      ratio,
      voices,
      cents,
      shape,
    );
    return abilities.filter((_, bit) => (bits >> bit) & 1);
  }

  /** @returns {Float64Array} good until the next call */
  render() {
    return this.#doubles(this.#calls.render(), blockLength);
  }

  /** @returns {Catalogue} */
  catalogue() {
    return JSON.parse(this.#text(this.#calls.catalogue()));
  }

  /** @returns {string} */
  program() {
    return this.#text(this.#calls.program());
  }

  /** @returns {Prediction} */
  predict() {
    return JSON.parse(this.#text(this.#calls.predict()));
  }

  /**
   * @param {Float64Array} record  of the catalogue's length
   * @returns {Reading}
   */
  measure(record) {
    this.#doubles(this.#calls.record(), record.length).set(record);
    const reading = JSON.parse(this.#text(this.#calls.measure()));
    return { ...reading, levels: this.#doubles(this.#calls.levels(), record.length / 2).slice() };
  }

  /**
   * Throws the cause if it cannot, and this engine is then of no more use.
   * @param {Uint8Array} bytes  of a wavetable file
   * @param {string} name
   * @param {number} frameLength  0 for the file's own
   * @returns {{ table: Table, warnings: string[] }}
   */
  read(bytes, name, frameLength) {
    const calls = this.#calls;
    const text = new TextEncoder().encode(name);
    let warnings;
    try {
      const address = calls.room(bytes.length + text.length);
      const room = new Uint8Array(this.#memory.buffer, address);
      room.set(bytes);
      room.set(text, bytes.length);
      warnings = this.#text(calls.read(bytes.length, frameLength));
    } catch {
      throw new Error(this.#text(calls.thrown()));
    }
    const table = {
      frameLength: calls.frameLength(),
      normalised: calls.normalised() !== 0,
      samples: this.#floats(calls.samples(), calls.sampleCount()).slice(),
      coefficients: this.#floats(calls.coefficients(), calls.coefficientCount()).slice(),
    };
    return { table, warnings: warnings.split("\n").filter(Boolean) };
  }

  /** @param {Table} table  which needs its samples to be predicted, and its coefficients to play */
  use({ frameLength, normalised, samples, coefficients }) {
    this.#calls.expect(frameLength, Number(normalised), samples.length, coefficients.length);
    this.#floats(this.#calls.samples(), samples.length).set(samples);
    this.#floats(this.#calls.coefficients(), coefficients.length).set(coefficients);
  }

  /**
   * @param {number} address
   * @param {number} length
   * @returns {Float32Array}
   */
  #floats(address, length) {
    return new Float32Array(this.#memory.buffer, address, length);
  }

  /**
   * @param {number} address
   * @param {number} length
   * @returns {Float64Array}
   */
  #doubles(address, length) {
    return new Float64Array(this.#memory.buffer, address, length);
  }

  /**
   * @param {number} address
   * @returns {string}
   */
  #text(address) {
    const bytes = new Uint8Array(this.#memory.buffer, address);
    return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
  }
}
