// Opens a wavetable of the user's own, from the file field or from a drop.

import { Engine } from "./engine.js";
import { element, input } from "./panel.js";

/** @typedef {import("./engine.js").Table} Table */

/** The loader's own limit. The page checks it first, so as not to read such a file at all. */
const mostBytes = 2 ** 28;

/** @type {() => Table} */
const stockTable = () => ({
  frameLength: 0,
  normalised: false,
  samples: new Float32Array(),
  coefficients: new Float32Array(),
});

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

/** @type {(file: File) => Promise<Uint8Array>} */
async function contentsOf(file) {
  if (file.size > mostBytes) throw new Error("it is past the limit of 256 MiB");
  return new Uint8Array(await file.arrayBuffer());
}

/**
 * @param {ArrayBuffer} bytes  of the WebAssembly module
 * @param {(table: Table, name?: string) => void} use  the stock table has no name
 */
export function listenForTables(bytes, use) {
  /**
   * The table in use. Its contents are kept, since the file may change before it is cut again.
   * @type {{ name: string, contents: Uint8Array, askedLength: number, length: number } | undefined}
   */
  let playing;
  let latest = 0; // counts the requests, so that a slow one does not undo a later one
  const lengthField = input("frame-length");
  const invitation = element("table-name").textContent ?? "";

  /** Makes the controls show the table in use. */
  function showControls() {
    lengthField.disabled = !playing;
    lengthField.value = playing?.askedLength ? String(playing.askedLength) : "";
    lengthField.placeholder = playing ? String(playing.length) : "";
    element("stock-table").hidden = !playing;
  }

  /** @type {(name: string, cause: string) => void} */
  function refuse(name, cause) {
    tell(`${name}: ${cause}`, playing ? [`${playing.name} plays on`] : [], true);
    showControls();
  }

  /**
   * @param {string} name
   * @param {Uint8Array | Promise<Uint8Array>} coming  the file's contents
   * @param {number} askedLength  of a frame, or 0 for the file's own
   */
  async function open(name, coming, askedLength) {
    const serial = ++latest;
    try {
      const contents = await coming;
      const reader = await Engine.load(bytes); // its own, since a refusal stops it
      if (serial !== latest) return;
      const { table, warnings } = reader.read(contents, name, askedLength);
      const length = table.frameLength;
      playing = { name, contents, askedLength, length };
      tell(`${name}: ${table.samples.length / length} × ${length}`, warnings, false);
      showControls();
      use(table, name);
    } catch (error) {
      if (serial === latest) refuse(name, error instanceof Error ? error.message : String(error));
    }
  }

  input("file").addEventListener("change", () => {
    const file = input("file").files?.[0];
    if (file) open(file.name, contentsOf(file), 0);
    input("file").value = ""; // so that the same file can be opened again
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    if (file) open(file.name, contentsOf(file), 0);
  });

  lengthField.addEventListener("change", () => {
    if (!playing) return;
    if (lengthField.validity.valid) open(playing.name, playing.contents, Number(lengthField.value));
    else refuse(playing.name, `a frame length is a whole number from 1 to ${lengthField.max}`);
  });

  element("stock-table").addEventListener("click", () => {
    ++latest;
    playing = undefined;
    tell(invitation, [], false);
    showControls();
    input("file").focus(); // the button that had the focus is now hidden
    use(stockTable());
  });
}
