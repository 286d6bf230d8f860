// The audio graph, and the record of what the worklet has played.

export const rate = 48000;

/** Drops the transient of a change, and the leaky integrators' settling, before a measurement. */
const settling = rate / 4;

export class Output {
  #context;
  #node;
  #gain;
  #serial = 0;
  #steady = 0; // samples of the latest sound

  /**
   * @param {AudioContext} context
   * @param {AudioWorkletNode} node
   * @param {number} recordLength
   * @param {(reason: string) => void} fail
   */
  constructor(context, node, recordLength, fail) {
    this.#context = context;
    this.#node = node;
    this.#gain = new GainNode(context, { gain: 0 });
    /** The latest samples, before the volume. */
    this.record = new Float64Array(recordLength);

    // Some kinds have an offset, which is for the meter and not for the speakers.
    const blocker = new BiquadFilterNode(context, { type: "highpass", frequency: 5 });
    // This curve is a straight line that ends at full scale. Stacked pulses can reach past that.
    const clipper = new WaveShaperNode(context, { curve: [-1, 0, 1] });
    node.connect(blocker).connect(this.#gain).connect(clipper).connect(context.destination);
    node.onprocessorerror = () => fail("The oscillator stopped.");
    node.port.onmessage = ({ data: { samples, serial, error } }) => {
      if (error) return fail(error);
      this.record.copyWithin(0, samples.length).set(samples, recordLength - samples.length);
      if (serial === this.#serial) this.#steady += samples.length;
    };
  }

  /**
   * Browsers allow this only after a click or a key.
   * @param {ArrayBuffer} bytes  of the WebAssembly module
   * @param {number} recordLength
   * @param {(reason: string) => void} fail
   * @returns {Promise<Output>}
   */
  static async open(bytes, recordLength, fail) {
    const context = new AudioContext({ sampleRate: rate });
    await context.audioWorklet.addModule(new URL("worklet.js", import.meta.url));
    const node = new AudioWorkletNode(context, "undula", {
      numberOfInputs: 0,
      outputChannelCount: [1],
      processorOptions: { bytes },
    });
    return new Output(context, node, recordLength, fail);
  }

  /** @returns {boolean} whether the record holds nothing but the latest sound */
  get settled() {
    return this.#steady >= this.record.length + settling;
  }

  /**
   * @param {import("./engine.js").Sound} sound
   * @param {import("./engine.js").Table} [table]  a new one, whose coefficients are handed over
   */
  play(sound, table) {
    this.#steady = 0;
    this.#node.port.postMessage(
      { sound, table, serial: ++this.#serial },
      table ? [table.coefficients.buffer] : [],
    );
  }

  /** @param {number} gain */
  fadeTo(gain) {
    if (gain > 0) this.#context.resume();
    this.#gain.gain.setTargetAtTime(gain, this.#context.currentTime, 0.015);
  }
}
