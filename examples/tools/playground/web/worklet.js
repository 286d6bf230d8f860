// Plays the engine on the audio thread, and sends the page a copy of all that it plays.

import { blockLength, Engine } from "./engine.js";

/** @typedef {{ sound: import("./engine.js").Sound, table?: import("./engine.js").Table, serial: number }} Order */

const batchLength = 8 * blockLength;

class Player extends AudioWorkletProcessor {
  /** @type {Engine | undefined} */
  #engine;
  /** @type {Order | undefined} */
  #waiting;
  #serial = 0; // of the order that is playing; 0 before the first
  #batch = new Float64Array(batchLength);
  #filled = 0;

  /** @param {{ processorOptions: { bytes: ArrayBuffer } }} options */
  constructor({ processorOptions }) {
    super();
    this.port.onmessage = ({ data }) =>
      (this.#waiting = { ...data, table: data.table ?? this.#waiting?.table });
    Engine.load(processorOptions.bytes).then(
      (engine) => (this.#engine = engine),
      (error) => this.port.postMessage({ error: String(error) }),
    );
  }

  /**
   * @param {Float32Array[][]} _inputs
   * @param {Float32Array[][]} outputs
   * @returns {boolean}
   */
  process(_inputs, [[output]]) {
    if (this.#engine && this.#waiting) {
      if (this.#waiting.table) this.#engine.use(this.#waiting.table);
      this.#engine.choose(this.#waiting.sound);
      this.#serial = this.#waiting.serial;
      this.#waiting = undefined;
    }
    if (!this.#engine || this.#serial === 0) return true;

    const block = this.#engine.render();
    output.set(block);
    this.#batch.set(block, this.#filled);
    this.#filled = (this.#filled + blockLength) % batchLength;
    if (this.#filled === 0) this.port.postMessage({ samples: this.#batch, serial: this.#serial });
    return true;
  }
}

registerProcessor("undula", Player);
