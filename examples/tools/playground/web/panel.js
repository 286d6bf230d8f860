// The form: what its controls say, and what they show.

import { kindGroups } from "./kinds.js";

/** The kind that plays a table of the user's own. */
export const tableKind = "morphing";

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

/** @type {(id: string, abilities: string[]) => string} */
function whyDisabled(id, abilities) {
  if (id === "detune" && abilities.includes("unison")) return "needs unison";
  if (id === "width" && abilities.includes("shape")) return "not for this shape";
  return "not for this kind";
}

/** @type {(name: string) => string} the value of a group of radio buttons */
const checked = (name) =>
  /** @type {HTMLInputElement} */ (document.querySelector(`[name=${name}]:checked`)).value;

/** @type {(name: string) => boolean} */
const isUnison = (name) => name.startsWith("unison");

/** @type {(label: string, value: number) => HTMLLabelElement} */
function shapeButton(label, value) {
  const button = Object.assign(document.createElement("input"), {
    type: "radio",
    name: "shape",
    value,
    checked: label === "saw",
  });
  const made = document.createElement("label");
  made.append(button, label);
  return made;
}

export class Panel {
  #kinds;
  /** @type {string | undefined} */
  #voicesBeforeUnison; // set while a unison kind is picked
  /** @type {string | undefined} */
  tableName; // of the user's own table, if one is in use

  /** @param {import("./engine.js").Catalogue} catalogue */
  constructor({ types, shapes, kinds }) {
    this.#kinds = kinds;
    element("kind").append(...kindGroups(kinds));
    element("type").append(...types.map((name, place) => new Option(name, String(place))));
    element("shapes").append(...shapes.map(shapeButton));
    element("kind").addEventListener("input", () => this.#followKind());
  }

  /** @param {string} name  of a kind */
  pick(name) {
    input("kind").value = name;
    this.#followKind();
  }

  /** Makes the kind that was just picked the one that plays, with the voices that it stands for. */
  #followKind() {
    input("own-kind").checked = true;
    const voices = input("voices");
    if (isUnison(input("kind").value)) {
      this.#voicesBeforeUnison ??= voices.value;
      if (voices.value === voices.min) voices.value = voices.max;
    } else {
      voices.value = this.#voicesBeforeUnison ?? voices.value;
      this.#voicesBeforeUnison = undefined;
    }
  }

  /**
   * @param {number} rate
   * @returns {import("./engine.js").Sound}
   */
  sound(rate) {
    const playing = checked("rival") || input("kind").value;
    const place = this.#kinds.findIndex(({ name }) => name === playing);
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
      shape: Number(checked("shape")),
    };
  }

  /** @param {string[]} abilities  the controls that change the sound that plays */
  show(abilities) {
    element("summary").textContent = this.#summary();
    input("type").disabled = checked("rival") === "polyblep"; // it exists in float alone

    // While a rival plays the shapes keep their place, so that the switch under them stays put.
    input("shapes").disabled = !abilities.includes("shape");
    if (!checked("rival")) element("shapes").hidden = !abilities.includes("shape");

    for (const [id, caption] of Object.entries(captions)) {
      const slider = input(id);
      slider.disabled = !!slider.dataset.needs && !abilities.includes(slider.dataset.needs);
      const text = slider.disabled ? whyDisabled(id, abilities) : caption(Number(slider.value));
      slider.ariaValueText = text;
      element(`${id}-value`).textContent = text;
    }
  }

  /** @returns {string} */
  #summary() {
    const kind = this.#kinds.find(({ name }) => name === input("kind").value);
    if (!kind) return "";
    const playsOwnTable = kind.name === tableKind && this.tableName;
    return `${kind.code}: ${playsOwnTable ? `the frames of ${this.tableName}` : kind.summary}`;
  }
}
