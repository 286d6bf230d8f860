// Writes wavetable files for the tests.

/** Frames of 256 samples. `wave` takes a phase in radians and the number of its frame. */
export const framesOf = (count, wave) =>
  Array.from({ length: 256 * count }, (_, n) => wave((2 * Math.PI * n) / 256, n >> 8));

const number = (value, size) => Buffer.from(Uint32Array.of(value).buffer, 0, size);
const chunk = (id, ...parts) =>
  Buffer.concat([Buffer.from(id), number(Buffer.concat(parts).length, 4), ...parts]);
const floats = (samples) => Buffer.from(Float32Array.from(samples).buffer);

function wav(formatTag, bytes, data) {
  const [channels, rate] = [1, 48000];
  const format = [
    number(formatTag, 2),
    number(channels, 2),
    number(rate, 4),
    number(rate * bytes, 4),
    number(bytes, 2),
    number(8 * bytes, 2),
  ];
  return chunk("RIFF", Buffer.from("WAVE"), chunk("fmt ", ...format), chunk("data", data));
}

export const wav24 = (samples) =>
  wav(1, 3, Buffer.concat(samples.map((x) => number(Math.round(x * 2 ** 23), 3))));

export const floatWav = (samples) => wav(3, 4, floats(samples));

export const surgeWt = (samples) =>
  Buffer.concat([
    Buffer.from("vawt"),
    number(256, 4),
    number(samples.length / 256, 4),
    floats(samples),
  ]);
