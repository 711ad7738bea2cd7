// The service's errors and warnings name JSON fields. This puts the page's own labels in their place.

/** Where the cure on the page is not a field's label. */
const PHRASES = [
  [/It is a decimal: for (\S+%), write (\S+)\.$/, "Write $1 or $2."],
  [/must be a number, not ""\./, "is empty. Type a number."],
  [
    /POST \/volatility\/surface lists them.*/,
    "Set “Arbitrage” to “Repair” to remove those in strike.",
  ],
  [
    /Give one in \S+, or under (\w+) in \S*defaults\.discounts\./,
    "Add rates for $1 under Market, or to the book's “Rates” if it has that file.",
  ],
  [/Neither the file nor \S+ (gives|names) a (recovery|currency)/, "The file $1 no $2"],
  [
    /^\S*valuation_date is \S+, but the file's own dates were used\./,
    "The file has its own dates, which replace the valuation date.",
  ],
  [/give "strike": \{"price": [^}]*\}/, "set “Strikes in” to “Price”"],
  [/give "strike": \{"spread_bp": [^}]*\}/, "set “Strikes in” to “Spread, bp”"],
  [/set volatility_of to "price"/, "set “Volatility of” to “Price”"],
  [/set volatility_of to "spread"/, "set “Volatility of” to “Spread”"],
  [/^The market "before" has no curve labelled/, "The earlier day has no quotes for"],
  [
    /^The market "before" has no surface labelled (.*)\./,
    "The earlier day has no volatilities for $1. Add them as “Earlier volatilities”, with a “Name” if the file has none.",
  ],
  [/^No curve in this book is labelled/, "There are no usable quotes for"],
  [/(?<=\bwith )(\w+\.)?headings\b/, "“Rename columns”"],
];

/** A cure that only the credit curve has a box for. */
const FLOORING = /, or set on_negative_hazard to "floor"/;

// In order: a quoted cell or heading, a quoted value, a word after "set", a name with _ or . in it.
const TOKENS =
  /(?<!\w)'[^']*'(?!\w)|(?<=not )"[^"]*"|"(\w+)"|(?<=\b[Ss]et )([a-z]+)\b(?![_.]\w)|\b([a-z]+(?:[_.][a-z]+)+)\b/g;

/** Without its unit: "Coupon, bp" is called Coupon. */
export function labelOf(control) {
  const label =
    control.dataset.label ?? control.ariaLabel ?? control.labels[0].firstChild.textContent;
  return label.split(",")[0].trim();
}

/** By the names that the service might use for them, the labels of controls and their choices. */
function labelsOf(controls) {
  const labels = new Map();
  for (const control of new Set(controls.values())) {
    for (const { value, text } of control.options ?? []) labels.set(value, text);
  }
  for (const [pointer, control] of controls) {
    const path = pointer.split("/").slice(1);
    for (const name of [path.at(-1), path.join(".")]) labels.set(name, labelOf(control));
  }
  return labels;
}

/** For text whose field names are a file's own headings, and so stay as they are. */
export const rephrased = (detail) =>
  PHRASES.reduce((text, [from, to]) => text.replace(from, to), detail);

/** `controls` are by JSON pointer. Returns a function that rewords an error or a warning. */
export function wordingFor(controls) {
  const labels = labelsOf(controls);

  function relabel(token, value, setting, field) {
    const label = labels.get(value ?? setting ?? field);
    return label ? `“${label}”` : token;
  }

  return ({ detail, control }) => {
    const phrased = rephrased(
      labels.has("on_negative_hazard") ? detail : detail.replace(FLOORING, ""),
    );
    const opening = /^[a-z][\w.[\]]*(?= (is|must|has|needs) )/;
    const named = control ? phrased.replace(opening, () => labelOf(control)) : phrased;
    return named.replace(TOKENS, relabel);
  };
}
