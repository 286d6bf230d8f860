// The form: what its controls say, and what they show.

const noteNames = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];

/** @type {(id: string) => HTMLElement} */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(id: string) => HTMLInputElement} */
export const input = (id) => /** @type {HTMLInputElement} */ (element(id));

/** @type {(value: number, digits?: number) => string} */
export const decibels = (value, digits = 1) => `${value.toFixed(digits).replace("-", "−")} dB`;

/** @type {(note: number) => number} */
const noteToHz = (note) => Number((440 * 2 ** ((note - 69) / 12)).toFixed(3));

/** @type {Record<string, (value: number) => string>} */
const captions = {
  pitch: (note) => {
    const nearest = Math.round(note);
    return `${noteNames[nearest % 12]}${Math.floor(nearest / 12) - 1} · ${noteToHz(note).toFixed(1)} Hz`;
  },
  width: (width) => width.toFixed(2),
  position: (position) => position.toFixed(2),
  fm: (depth) => (depth > 0 ? `± ${depth.toFixed(2)} × pitch` : "off"),
  sync: (ratio) => (ratio > 1 ? `${ratio.toFixed(2)} × pitch` : "off"),
  voices: (count) => (count > 1 ? `${count} voices` : "off"),
  detune: (cents) => `± ${cents} cents`,
  volume: (db) => decibels(db, 0),
};

/** Those of the README's table, which lead the list. */
const leads = [
  "saw",
  "square",
  "triangle",
  "morphing-classic",
  "unison-saw",
  "sine",
  "sine-bank",
  "gordon-smith",
  "elliptical",
  "morphing",
  "table-linear",
  "blit-sws",
  "blit-sincm",
  "dsf",
  "white-noise",
  "pink-noise",
  "brown-noise",
  "lfsr",
];

/** @type {[title: string, holds: (kind: import("./engine.js").Kind) => boolean][]} */
const groups = [
  ["Classic waveforms", ({ family, name }) => family === "phase" && !name.endsWith("sine")],
  ["Leaky integrators", ({ family }) => family === "leaky"],
  [
    "Sines",
    ({ family, name }) => family === "recursion" || (family === "phase" && name.endsWith("sine")),
  ],
  ["Wavetables", ({ family }) => family === "table"],
  ["Impulse trains", ({ family }) => family === "train"],
  ["Noise", ({ family }) => family === "noise"],
];

/** @type {(title: string, names: string[]) => HTMLOptGroupElement} */
function group(title, names) {
  const made = Object.assign(document.createElement("optgroup"), { label: title });
  made.append(...names.map((name) => new Option(name, name, name === "saw", name === "saw")));
  return made;
}

export class Panel {
  #kinds;

  /** @param {import("./engine.js").Catalogue} catalogue */
  constructor({ types, kinds }) {
    this.#kinds = kinds;
    const others = kinds.filter(({ name }) => !leads.includes(name));
    element("kind").append(
      group("Start here", leads),
      ...groups.map(([title, holds]) =>
        group(
          title,
          others.filter(holds).map(({ name }) => name),
        ),
      ),
    );
    element("type").append(...types.map((name, place) => new Option(name, String(place))));

    // A unison is plain until its own control is turned up.
    element("kind").addEventListener("input", () => {
      const name = input("kind").value;
      if (name.startsWith("unison") && input("voices").value === "1") input("voices").value = "7";
    });
  }

  /** @param {string} name  of a kind, which is then the one to listen to */
  pick(name) {
    input("kind").value = name;
    input("own-kind").checked = true;
  }

  /**
   * @param {number} rate
   * @returns {import("./engine.js").Sound}
   */
  sound(rate) {
    const rival = new FormData(/** @type {HTMLFormElement} */ (element("panel"))).get("rival");
    const place = this.#kinds.findIndex(({ name }) => name === (rival || input("kind").value));
    /** @type {(id: string) => number} */
    const value = (id) => Number(input(id).value);
    return {
      kind: place < 0 ? this.#kinds.length : place,
      type: value("type"),
      rate,
      hz: noteToHz(value("pitch")),
      width: value("width"),
      position: value("position"),
      fm: value("fm"),
      ratio: value("sync"),
      voices: value("voices"),
      cents: value("detune"),
    };
  }

  /** @param {string[]} abilities  of the kind that plays */
  show(abilities) {
    const chosen = this.#kinds.find(({ name }) => name === input("kind").value);
    element("summary").textContent = chosen ? `${chosen.code}: ${chosen.summary}` : "";
    for (const [id, caption] of Object.entries(captions)) {
      const slider = input(id);
      slider.disabled = !!slider.dataset.needs && !abilities.includes(slider.dataset.needs);
      slider.ariaValueText = slider.disabled ? "not for this kind" : caption(Number(slider.value));
      element(`${id}-value`).textContent = slider.ariaValueText;
    }
  }
}
