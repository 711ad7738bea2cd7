// Numbers as text, the same in every locale. A figure that the service left null is a dash.

const MISSING = "–";
const formats = new Map();

export function fixed(value, digits) {
  if (value == null) return MISSING;
  if (!formats.has(digits)) {
    const places = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    formats.set(digits, new Intl.NumberFormat("en-US", { ...places, signDisplay: "negative" }));
  }
  return formats.get(digits).format(value);
}

export const money = (value) => fixed(value, 2);

export const percent = (value, digits) =>
  value == null ? MISSING : `${fixed(100 * value, digits)}%`;

/** Drops the noise of binary arithmetic: 0.1 + 0.2 gives 0.3. */
export const tidy = (value) => Number(value.toPrecision(12));
