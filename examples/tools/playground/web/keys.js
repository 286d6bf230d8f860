// Two rows of the computer's keyboard as an octave of a piano, by their places and not their letters.

const row = [..."AWSEDFTGYHUJKOL"].map((letter) => `Key${letter}`);

/**
 * The last key that is held has the note.
 * @param {(note: number | undefined) => void} play  a MIDI note, or none
 */
export function listenToKeys(play) {
  /** @type {string[]} */
  let held = [];
  let lowest = 48;

  /** @param {string[]} keys */
  const hold = (keys) => {
    held = keys;
    play(held.length > 0 ? lowest + row.indexOf(held[held.length - 1]) : undefined);
  };

  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!["KeyZ", "KeyX", ...row].includes(event.code)) return;
    event.preventDefault(); // or a list that has the focus would jump to that letter
    if (event.repeat) return;
    if (event.code === "KeyZ") lowest = Math.max(lowest - 12, 36);
    else if (event.code === "KeyX") lowest = Math.min(lowest + 12, 96);
    else hold([...held, event.code]);
  });
  addEventListener("keyup", ({ code }) => hold(held.filter((key) => key !== code)));
  addEventListener("blur", () => hold([]));
}
