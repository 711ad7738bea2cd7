"""Gathers a quote file's rows into curves, and gives each curve a name of its own."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from pricing.dates.calendars import Calendar
from pricing.dates.tenors import cds_maturity
from pricing.errors import PricingError, PricingWarning
from pricing.io.files.cells import BadRowError, Column
from pricing.io.files.quotes.entry import Entry, Key, Quote
from pricing.wording import in_request

_PREFIXES = ("", "S", "V", "", "", "", "", "coupon ")  # for each part of a key, then the coupon
_CURVE_TERMS = ("recovery", "calendars", "factor")
_FRONT_TENORS = ("0M", "3M")


@dataclass(slots=True)
class Group:
    """The rows of one curve on one day."""

    key: Key
    entries: list[Entry]
    coupon: str = ""
    """Set only if it tells this curve from another."""
    name: str = ""
    label: str = ""
    """The name without the date."""
    recovery: float | None = None
    calendars: frozenset[Calendar] | None = None
    factor: float | None = None
    quotes: dict[date, Quote] = field(default_factory=dict)
    """By maturity."""
    warnings: list[PricingWarning] = field(default_factory=list)

    def merge(self, today: date) -> None:
        """Takes each row's quotes. Rows that repeat a quote are one; rows that differ both fail."""
        dated: list[tuple[Entry, dict[date, Quote]]] = []
        claims: dict[date, list[tuple[Entry, Quote]]] = defaultdict(list)
        for entry in self.entries:
            if entry.error is None:
                try:
                    dated.append((entry, dict(self._dated(entry, today))))
                except BadRowError as error:
                    entry.error = error.with_traceback(None)
        for entry, quotes in dated:
            for maturity, quote in quotes.items():
                claims[maturity].append((entry, quote))
        for rivals in claims.values():
            if len(rivals) > 1:
                self._fail_if_different(rivals)
        for entry, quotes in dated:
            entry.error = entry.error or self._contradiction(entry)
            if entry.error is None:
                for maturity, quote in quotes.items():
                    self.quotes.setdefault(maturity, quote)
                for term in _CURVE_TERMS:
                    if getattr(entry, term) is not None:
                        setattr(self, term, getattr(entry, term))
                self.warnings += entry.warnings
        if not self.quotes and not any(entry.error for entry in self.entries):
            detail = f"There are no quotes for {self.name}."
            self.entries[0].error = BadRowError(detail, code="no_quotes")

    def _dated(self, entry: Entry, today: date) -> Iterator[tuple[date, Quote]]:
        for quote in entry.quotes:
            end = quote.terms.end
            try:
                if entry.series and isinstance(end, str):
                    end = entry.series.maturity(end)
                yield cds_maturity(end, today), quote
            except PricingError as error:
                if entry.series or end not in _FRONT_TENORS:
                    column = _term_column(entry, quote)
                    raise BadRowError(
                        in_request(error.detail), column, code="bad_maturity"
                    ) from None
                # Vendors go on listing the front contract for the quarter after it matures.
                detail = f"The {end} contract has matured by {today}, so its quote was skipped."
                self.warnings.append(PricingWarning("quote_matured", detail))

    def _fail_if_different(self, rivals: list[tuple[Entry, Quote]]) -> None:
        first = rivals[0][1]
        other = next((quote for _, quote in rivals if _level(quote) != _level(first)), None)
        if other is None:
            return
        for entry, quote in rivals:
            rival = other if _level(quote) == _level(first) else first
            where = f"Row {rival.row}" if rival.row != quote.row else "Another column"
            entry.error = entry.error or BadRowError(
                f"{where} quotes {self.name} at {quote.terms.end} differently, so neither is used. "
                "Remove one, or tell them apart by name, tier, currency, clause or date.",
                _term_column(entry, quote),
                code="quoted_twice",
            )

    def _contradiction(self, entry: Entry) -> BadRowError | None:
        for term in _CURVE_TERMS:
            own, above = getattr(entry, term), getattr(self, term)
            if None not in (own, above) and own != above:
                return BadRowError(
                    f"This row gives {self.name} the {term} {_shown(own)}, and the rows above give "
                    f"{_shown(above)}. A curve's rows must agree.",
                    entry.block.fields[term],
                    code=f"other {term}",
                )
        return None


def _shown(term: float | frozenset[Calendar]) -> str:
    return ", ".join(sorted(term)) if isinstance(term, frozenset) else f"{term:g}"


def _level(quote: Quote) -> tuple[float | None, ...]:
    terms = quote.terms
    levels = terms.par_spread_bp, terms.quoted_spread_bp, terms.upfront_pct, terms.price
    return *levels, terms.coupon_bp


def _term_column(entry: Entry, quote: Quote) -> Column:
    return entry.block.fields.get("maturity" if quote.terms.maturity else "tenor", quote.column)


def named_groups(by_key: dict[Key, list[Entry]]) -> list[Group]:
    """Curves that will fail count too, so that a name never passes from one tier to another."""
    groups = [group for key, entries in by_key.items() for group in _by_coupon(key, entries)]
    names = _unique_names(groups, [(*group.key, group.coupon) for group in groups])
    undated = [(*group.key._replace(date=None), group.coupon) for group in groups]
    for group, name, label in zip(groups, names, _unique_names(groups, undated)):
        group.name, group.label = name, label
    return groups


def _unique_names(groups: list[Group], identities: Sequence[tuple[object, ...]]) -> list[str]:
    """The name as written, and then the parts of each identity that differ among its namesakes."""
    families: dict[str, dict[tuple[object, ...], str]] = defaultdict(dict)
    for group, identity in zip(groups, identities):
        families[group.key.name].setdefault(identity, group.entries[0].name)
    names: dict[tuple[object, ...], str] = {}
    taken: set[str] = set()
    for family in sorted(families.values(), key=len):  # plain names are taken first
        written = next(iter(family.values()))
        differing = [index for index, parts in enumerate(zip(*family)) if len(set(parts)) > 1]
        for identity in family:
            words = [f"{_PREFIXES[i]}{identity[i]}" for i in differing if identity[i]]
            names[identity] = _unused(" ".join([written, *words]), taken)
    return [names[identity] for identity in identities]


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
