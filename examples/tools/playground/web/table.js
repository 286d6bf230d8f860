// Opens a wavetable of the user's own, from the file field or from a drop.

import { Engine } from "./engine.js";
import { element, input } from "./panel.js";

const mostBytes = 2 ** 28;

/**
 * @param {string} title
 * @param {string[]} notes
 * @param {boolean} failed
 */
function tell(title, notes, failed) {
  element("table-name").textContent = title;
  element("table-name").classList.toggle("failed", failed);
  element("table-notes").replaceChildren(
    ...notes.map((text) => Object.assign(document.createElement("li"), { textContent: text })),
  );
}

/**
 * @param {ArrayBuffer} bytes  of the WebAssembly module
 * @param {(table: import("./engine.js").Table) => void} use
 */
export function listenForTables(bytes, use) {
  /** @type {File | undefined} */
  let playing;
  let latest = 0;

  /**
   * @param {File} file
   * @param {number} frameLength  0 for the file's own
   */
  async function open(file, frameLength) {
    const serial = ++latest;
    try {
      if (file.size > mostBytes) throw new Error("it is past the limit of 256 MiB");
      const contents = new Uint8Array(await file.arrayBuffer());
      const reader = await Engine.load(bytes); // its own, since a refusal stops it
      if (serial !== latest) return;
      const { table, warnings } = reader.read(contents, file.name, frameLength);
      const frames = table.samples.length / table.frameLength;
      playing = file;
      input("frame-length").disabled = false;
      input("frame-length").value = frameLength > 0 ? String(frameLength) : "";
      input("frame-length").placeholder = String(table.frameLength);
      tell(`${file.name}: ${frames} × ${table.frameLength}`, warnings, false);
      use(table);
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      tell(`${file.name}: ${cause}`, playing ? [`${playing.name} plays on`] : [], true);
    }
  }

  input("file").addEventListener("change", () => {
    const file = input("file").files?.[0];
    if (file) open(file, 0);
    input("file").value = ""; // so that the same file can be opened again
  });
  input("frame-length").addEventListener("change", () => {
    const field = input("frame-length");
    if (playing && field.reportValidity()) open(playing, Number(field.value));
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    if (file) open(file, 0);
  });
}
