// Draws the waveform and the spectrum.

const floorDb = -160;
const ceilingDb = 10;
const ringRadius = 2.5;
const margin = { left: 42, right: 8, top: 8, bottom: 22 };

/** A canvas with axes, cleared and at the screen's own resolution. */
class Plot {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} span  of the horizontal axis, which starts at 0
   * @param {number} low
   * @param {number} high
   */
  constructor(canvas, span, low, high) {
    const { clientWidth, clientHeight } = canvas;
    canvas.width = clientWidth * devicePixelRatio;
    canvas.height = clientHeight * devicePixelRatio;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = "11px system-ui, sans-serif";
    this.pen.lineJoin = "round";
    this.style = getComputedStyle(canvas);
    this.width = clientWidth - margin.left - margin.right;
    this.height = clientHeight - margin.top - margin.bottom;
    /** @type {(value: number) => number} */
    this.x = (value) => margin.left + (this.width * value) / span;
    /** @type {(value: number) => number} */
    this.y = (value) =>
      margin.top + (this.height * (high - Math.min(Math.max(value, low), high))) / (high - low);
  }

  /** @param {string} name  of a colour in the style sheet */
  use(name) {
    this.pen.strokeStyle = this.pen.fillStyle = this.style.getPropertyValue(name);
  }

  /**
   * @param {[value: number, label: string][]} across
   * @param {[value: number, label: string][]} up
   */
  grid(across, up) {
    this.use("--line");
    for (const [value] of across) this.pen.fillRect(this.x(value), margin.top, 1, this.height);
    for (const [value] of up) this.pen.fillRect(margin.left, this.y(value), this.width, 1);
    this.use("--dim");
    this.pen.textAlign = "center";
    for (const [value, label] of across) {
      this.pen.fillText(label, this.x(value), margin.top + this.height + 16);
    }
    this.pen.textAlign = "right";
    for (const [value, label] of up) this.pen.fillText(label, margin.left - 6, this.y(value) + 4);
  }

  /**
   * Draws a ring at each point. Where rings would run together it draws dots, which cost less.
   * @param {[across: number, up: number, ...unknown[]][]} points
   * @param {string} colour
   */
  mark(points, colour) {
    const crowded = points.length * ringRadius > this.width;
    this.use(colour);
    for (const [across, up] of points) {
      const [x, y] = [this.x(across), this.y(up)];
      if (crowded) {
        this.pen.fillRect(x - 1, y - 1, 2, 2);
      } else {
        this.pen.beginPath();
        this.pen.arc(x, y, ringRadius, 0, 2 * Math.PI);
        this.pen.stroke();
      }
    }
  }
}

/**
 * Three cycles, from the fundamental's rising zero, so that a steady tone stands still.
 * @param {HTMLCanvasElement} canvas
 * @param {Float64Array} record  empty for the axes alone
 * @param {number} period  in samples
 * @param {number} rate
 */
export function drawWaveform(canvas, record, period, rate) {
  const span = 3 * period;
  const recent = record.subarray(-Math.ceil(5 * period));
  const peak = Math.max(1.25, ...recent.map(Math.abs));
  const plot = new Plot(canvas, span, -peak, peak);
  plot.grid(
    [1, 2].map((cycles) => [cycles * period, `${((1000 * cycles * period) / rate).toFixed(2)} ms`]),
    [-1, 0, 1].map((level) => [level, String(level).replace("-", "−")]),
  );

  let [sine, cosine] = [0, 0];
  recent.forEach((sample, n) => {
    sine += sample * Math.sin((2 * Math.PI * n) / period);
    cosine += sample * Math.cos((2 * Math.PI * n) / period);
  });
  const start = period * (1 - Math.atan2(cosine, sine) / (2 * Math.PI));
  plot.use("--measured");
  plot.pen.lineWidth = 1.75;
  recent.forEach((sample, n) => {
    if (n >= start && n <= start + span) plot.pen.lineTo(plot.x(n - start), plot.y(sample));
  });
  plot.pen.stroke();
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Float64Array} levels  in dB, from 0 Hz to half the rate
 * @param {import("./engine.js").Prediction["lines"]} lines
 * @param {number} rate
 */
export function drawSpectrum(canvas, levels, lines, rate) {
  const plot = new Plot(canvas, rate / 2, floorDb, ceilingDb);
  plot.grid(
    [0, 5, 10, 15, 20].map((khz) => [1000 * khz, `${khz} kHz`]),
    [0, 40, 80, 120, 160].map((down) => [-down, down ? `−${down}` : "0 dB"]),
  );

  // Each column of pixels shows its highest bin.
  plot.use("--measured");
  const columns = Math.floor(plot.width * devicePixelRatio);
  for (let column = 0; column < columns && levels.length > 0; ++column) {
    const [first, last] = [column, column + 1].map((c) => (c * levels.length) / columns);
    const top = plot.y(Math.max(...levels.subarray(first, last)));
    const x = margin.left + column / devicePixelRatio;
    plot.pen.fillRect(x, top, 1 / devicePixelRatio, plot.y(floorDb) - top);
  }

  const harmonics = lines.filter(([, , wanted]) => wanted);
  const aliases = lines.filter(([, , wanted]) => !wanted);
  plot.mark(aliases, "--alias");
  plot.mark(harmonics, "--harmonic");
}
