// Two rows of the computer's keyboard as an octave of a piano, by their places and not their letters.

const row = [..."AWSEDFTGYHUJKOL"].map((letter) => `Key${letter}`);

/** @type {(event: Event) => boolean} */
const isOnList = ({ target }) => target instanceof HTMLSelectElement;

/**
 * The last key that is held has the note.
 * @param {(note: number | undefined) => void} play  a MIDI note, or none
 * @returns {() => void} a call that lets go of every key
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

  const release = () => hold([]);

  addEventListener("keydown", (event) => {
    const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (isShortcut || !["KeyZ", "KeyX", ...row].includes(event.code)) {
      // This key may open a list, and macOS reports no key that comes up while Command is down.
      if (isOnList(event) || event.metaKey) release();
      return;
    }
    event.preventDefault(); // or a list that has the focus would jump to that letter
    if (event.repeat) return;
    if (event.code === "KeyZ") lowest = Math.max(lowest - 12, 36);
    else if (event.code === "KeyX") lowest = Math.min(lowest + 12, 96);
    else hold([...held, event.code]);
  });
  addEventListener("keyup", ({ code }) => hold(held.filter((key) => key !== code)));

  // An open list, a menu or another window takes the keyboard, and the page never sees the key rise.
  addEventListener("pointerdown", (event) => isOnList(event) && release());
  addEventListener("contextmenu", release);
  addEventListener("blur", release);
  return release;
}
