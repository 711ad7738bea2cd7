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
    "Add a rate for $1 under Market.",
  ],
  [/Neither the file nor \S*defaults\.recovery gives a recovery/, "The file gives no recovery"],
  [/Neither the file nor \S*defaults\.currency gives a currency/, "The file gives no currency"],
];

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

/** `controls` are by JSON pointer. Returns a function that rewords an error or a warning. */
export function wordingFor(controls) {
  const labels = labelsOf(controls);

  function relabel(token, value, setting, field) {
    const label = labels.get(value ?? setting ?? field);
    return label ? `“${label}”` : token;
  }

  return ({ detail, control }) => {
    const phrased = PHRASES.reduce((text, [from, to]) => text.replace(from, to), detail);
    const opening = /^[a-z][\w.[\]]*(?= (is|must|has|needs) )/;
    const named = control ? phrased.replace(opening, () => labelOf(control)) : phrased;
    return named.replace(TOKENS, relabel);
  };
}
