// A curve's label depends on its file: one with two versions of an index has "… V1" and "… V2".

const VERSION = /\.V(\d+)/;

/** By label, what each curve is of, and its version. Without a factor, only a warning has that. */
export function identities(curves) {
  const entry = ({ name, definition, warnings }) => {
    const index = definition.index?.name;
    if (!index) return [name, { of: name.toLowerCase() }];
    const assumed = warnings.find(({ code }) => code === "factor_assumed");
    const version = Number(VERSION.exec(assumed?.detail ?? index)?.[1] ?? 1);
    return [name, { of: index.replace(VERSION, ""), version }];
  };
  return new Map(curves.map(entry));
}

/** `labels` is a Map from old to new. */
export const relabelled = (curves, labels) =>
  Object.fromEntries(Object.entries(curves).map(([old, curve]) => [labels.get(old) ?? old, curve]));

/** By what it is of, the label of the latest version, unless several curves are that. */
function latestLabels(identities) {
  const entry = ([of, own]) => {
    const [[label, latest], next] = own.toSorted(([, a], [, b]) => b.version - a.version);
    return next && next[1].version === latest.version ? [] : [[of, label]];
  };
  return new Map([...Map.groupBy(identities, ([, { of }]) => of)].flatMap(entry));
}

/** The earlier day's curves under the later day's labels, which are those that trades are given. */
export function labelledAs(later, earlier) {
  const wanted = latestLabels(later.identities);
  const labels = [...latestLabels(earlier.identities)]
    .filter(([of]) => wanted.has(of) && !earlier.identities.has(wanted.get(of)))
    .map(([of, label]) => [label, wanted.get(of)]);
  return relabelled(earlier.curves, new Map(labels));
}

/** From the indices among `labels` to their labels in a file that has several of their versions. */
export function versionLabels(labels, identities) {
  const versionOf = (label) => identities.get(label)?.version;
  return new Map(labels.filter(versionOf).map((label) => [label, `${label} V${versionOf(label)}`]));
}
