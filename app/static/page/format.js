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

export const whole = (value) => fixed(value, 0);

export const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;

/** A name from the API, such as roll_down, as words. */
export const inWords = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

/** For a figure that is already in percent. */
export const inPoints = (value, digits) => (value == null ? MISSING : `${fixed(value, digits)}%`);

export const inPercent = (value) => (value == null ? null : 100 * value);

export const percent = (value, digits) => inPoints(inPercent(value), digits);

/** Drops the noise of binary arithmetic: 0.1 + 0.2 gives 0.3. */
export const tidy = (value) => Number(value.toPrecision(12));

/** A decimal as it is typed in a box, with all its digits: 0.4 gives 40%. */
export const typedPercent = (value) => `${tidy(100 * value)}%`;
