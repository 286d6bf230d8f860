// Sorts the engine's kinds into the groups of the list.

/** @typedef {import("./engine.js").Kind} Kind */

/** The kinds that most people want lead the list. Each stands in its family too. */
const leads = [
  "saw",
  "square",
  "triangle",
  "switching-classic",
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

const titles = {
  classic: "Classic waveforms",
  table: "Wavetables",
  sine: "Sines",
  noise: "Noise",
  train: "Impulse trains",
  leaky: "Leaky integrators",
};

/** @type {(kind: Kind) => string | undefined} */
function titleOf({ family, name }) {
  if (family === "synced") return undefined; // the Sync slider makes these from the other kinds
  if (family === "table" || name === "morphing") return titles.table;
  if (family === "recursion" || family === "bank" || name.endsWith("sine")) return titles.sine;
  if (family === "noise" || family === "train" || family === "leaky") return titles[family];
  return titles.classic;
}

/** @type {(title: string, names: string[]) => HTMLOptGroupElement} */
function group(title, names) {
  const made = Object.assign(document.createElement("optgroup"), { label: title });
  made.append(...names.map((name) => new Option(name)));
  return made;
}

/** @type {(kinds: Kind[]) => HTMLOptGroupElement[]} */
export function kindGroups(kinds) {
  const offered = leads.filter((lead) => kinds.some(({ name }) => name === lead));
  const families = Object.values(titles).map((title) => {
    const names = kinds.filter((kind) => titleOf(kind) === title).map(({ name }) => name);
    return group(title, names);
  });
  return [group("Start here", offered), ...families];
}
