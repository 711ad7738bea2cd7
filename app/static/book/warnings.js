// A book can have one warning on thousands of trades or curves. These keep the list short.

const MOST_NAMES = 5;
const MOST_WARNINGS = 8;

function someOf(names) {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return `${names.slice(0, MOST_NAMES).join(", ")}${more}`;
}

/** From [name, warnings] pairs: each warning once, after the names of those that have it. */
export function named(pairs) {
  const all = pairs.flatMap(([name, warnings]) => warnings.map(({ detail }) => ({ name, detail })));
  const texts = [...Map.groupBy(all, ({ detail }) => detail)].map(
    ([detail, those]) => `${someOf(those.map(({ name }) => name))}: ${detail}`,
  );
  const more =
    texts.length > MOST_WARNINGS
      ? [`There are ${texts.length - MOST_WARNINGS} more warnings like these.`]
      : [];
  return [...texts.slice(0, MOST_WARNINGS), ...more].map((detail) => ({ detail }));
}
