"""Gathers a quote file's rows into curves, and gives each curve a name of its own."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date

from pricing.dates.tenors import cds_maturity
from pricing.errors import PricingError, PricingWarning
from pricing.io.files.cells import BadRowError
from pricing.io.files.quote_rows import Entry, Key, Quote

_PREFIXES = ("", "S", "V", "", "", "", "", "coupon ")  # for each part of a key, then the coupon


@dataclass
class Group:
    key: Key
    entries: list[Entry]
    coupon: str = ""
    """Set only if it tells this curve from another."""
    name: str = ""
    recovery: float | None = None
    quotes: dict[date, Quote] = field(default_factory=dict)
    """By maturity."""
    warnings: list[PricingWarning] = field(default_factory=list)

    @property
    def sound_entries(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.fault is None]

    def merge(self, today: date) -> None:
        """Takes each row's quotes, unless the row contradicts an earlier one."""
        for entry in self.sound_entries:
            try:
                quotes = dict(self._dated(entry, today))
                self._require_same_recovery(entry)
            except BadRowError as fault:
                entry.fault = fault
            else:
                self.quotes |= quotes
                self.recovery = self.recovery if entry.recovery is None else entry.recovery

    def _dated(self, entry: Entry, today: date) -> Iterator[tuple[date, Quote]]:
        fields = entry.block.fields
        for quote in entry.quotes:
            end = quote.terms.end
            column = fields.get("maturity" if quote.terms.maturity else "tenor", quote.column)
            try:
                maturity = cds_maturity(end, today)
            except PricingError as error:
                if end not in ("0M", "3M"):
                    raise BadRowError(error.detail, column) from None
                # Vendors go on listing the front contract for the quarter after it matures.
                detail = f"The {end} contract has matured by {today}, so its quote was skipped."
                self.warnings.append(PricingWarning("quote_matured", detail))
                continue
            if earlier := self.quotes.get(maturity):
                raise BadRowError(
                    f"Row {earlier.row} already quotes {self.name} at {end}. Remove one, or tell "
                    "them apart by name, tier, currency, clause or date.",
                    column,
                )
            yield maturity, quote

    def _require_same_recovery(self, entry: Entry) -> None:
        if None not in (entry.recovery, self.recovery) and entry.recovery != self.recovery:
            raise BadRowError(
                f"The recovery is {entry.recovery:g} here and {self.recovery:g} in the rows above "
                f"for {self.name}. A curve has one recovery.",
                entry.block.fields["recovery"],
            )


def named_groups(by_key: dict[Key, list[Entry]]) -> list[Group]:
    """Curves that will fail count too, so that a name never passes from one tier to another."""
    groups = [group for key, entries in by_key.items() for group in _by_coupon(key, entries)]
    namesakes = defaultdict(list)
    for group in groups:
        namesakes[group.key.name].append(group)
    taken: set[str] = set()
    for family in sorted(namesakes.values(), key=len):  # plain names are taken first
        parts = [(*group.key, group.coupon) for group in family]
        differ = [place for place, values in enumerate(zip(*parts)) if len(set(values)) > 1]
        for group, own in zip(family, parts):
            words = [f"{_PREFIXES[place]}{own[place]}" for place in differ if own[place]]
            group.name = _unused(" ".join([family[0].entries[0].name, *words]), taken)
    return groups


def _by_coupon(key: Key, entries: list[Entry]) -> Iterable[Group]:
    """Coupons may vary along one curve. They part curves only if a tenor comes under two."""
    coupons = defaultdict(set)
    for entry in entries:
        for quote in entry.quotes:
            coupons[quote.terms.end].add(entry.coupon)
    is_split = any(len(each) > 1 for each in coupons.values())
    groups: dict[str, Group] = {}
    for entry in entries:
        coupon = entry.coupon if is_split else ""
        groups.setdefault(coupon, Group(key, [], coupon)).entries.append(entry)
    return groups.values()


def _unused(name: str, taken: set[str]) -> str:
    unique, count = name, 1
    while unique in taken:
        count += 1
        unique = f"{name} ({count})"
    taken.add(unique)
    return unique
