// The tests' own meter, and comparisons that show both numbers.

import assert from "node:assert/strict";

// 1760 Hz repeats in 300 samples, so over a multiple of that every line has a
// bin to itself, and needs no window. Every eleventh is a harmonic.
export function measure(samples) {
  const record = samples.slice(-30000);
  let [wanted, alias, strongest] = [0, 0, { power: 0 }];
  for (let line = 1; line < 150; ++line) {
    const part = (wave) =>
      record.reduce((sum, x, n) => sum + x * wave((2 * Math.PI * ((line * n) % 300)) / 300), 0);
    const [hz, power] = [160 * line, part(Math.cos) ** 2 + part(Math.sin) ** 2];
    if (line % 11 === 0) wanted += power;
    else if (hz <= 20000) alias += power;
    if (power > strongest.power) strongest = { hz, power };
  }
  const drift = Math.max(...record.slice(0, 300).map((x, n) => Math.abs(x - record[29700 + n])));
  const amplitude = (2 * Math.sqrt(strongest.power)) / record.length;
  return { hz: strongest.hz, amplitude, aliasDb: 10 * Math.log10(alias / wanted), drift };
}

export const near = (value, expected, margin) =>
  assert.ok(Math.abs(value - expected) <= margin, `${value} is not ${expected} ± ${margin}`);
export const under = (value, limit) => assert.ok(value < limit, `${value} is not under ${limit}`);
