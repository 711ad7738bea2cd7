"""The `index` of a quote file's curves: its series and factor, and its members and defaults."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.indices.series import USUAL_TENOR, IndexSeries, index_series, latest_version
from pricing.io.context import Context
from pricing.io.curves.schemas import Curve
from pricing.io.files.cells import name_key
from pricing.io.files.members import Membership, read_members
from pricing.io.files.quotes.history import CurveQuotes
from pricing.io.files.schemas import QuoteUpload
from pricing.supervision import checkpoint
from pricing.wording import some_of

_LONGEST_WAIT_FOR_AUCTION = timedelta(days=60)  # twice the usual wait

FindDefinition = Callable[[str], Curve | None]
"""By its name in the file, a curve that was built from all its rows."""


class IndexCurves:
    def __init__(
        self, upload: QuoteUpload, curves: Sequence[CurveQuotes], context: Context
    ) -> None:
        self._context = context
        members, self._warnings = read_members(upload, context)
        self._by_index: dict[str, list[Membership]] = defaultdict(list)
        for member in members:
            self._by_index[member.index_name].append(member)
        self._default_dates = {
            name_key(each.name): each.default_date for each in members if each.default_date
        }
        self._by_day: dict[date, dict[str, CurveQuotes]] = defaultdict(dict)
        for curve in curves if members else ():
            self._by_day[curve.day][name_key(curve.label)] = curve
        self._members: dict[str, list[Membership]] = defaultdict(list)
        self._unused = set(self._by_index)
        context.limit(len(self._by_index), "max_curves", "indices", "members")
        for day in self._by_day:
            checkpoint()
            self._match(day)

    def is_index(self, quoted: CurveQuotes) -> bool:
        """A curve of any name is an index if it is given members."""
        return quoted.series is not None or quoted.name in self._members

    def request(
        self,
        quoted: CurveQuotes,
        currency: str,
        find: FindDefinition,
        warnings: list[PricingWarning],
    ) -> dict[str, Any]:
        """The curve's `index`, as it stands on the curve's day."""
        members, today = self._members.get(quoted.name, []), quoted.day
        counts = Counter(name_key(each.name) for each in members)
        if repeated := [each.name for each in members if counts[name_key(each.name)] > 1]:
            raise PricingError(f"Its member {repeated[0]} is listed twice. Keep one row.")
        gone = [each for each in members if each.last_day <= today]
        live = [each for each in members if each.last_day > today]
        index: dict[str, Any] = {"factor": quoted.factor}
        index["defaults"] = [
            {"name": name, "date": str(default_date), "recovery": recovery, "weight": weight}
            | ({"auction_date": str(auction_date)} if auction_date else {})
            for _, name, weight, default_date, auction_date, recovery in gone
        ]
        if any(each.default_date is None for each in members):
            self._context.limit(live, "max_names", "names", "members")
            _require_all_weights_or_none(live)
            index["constituents"] = [
                self._constituent(each, today, currency, find) for each in live
            ]
        elif waiting := [each.name for each in live if (each.default_date or date.max) <= today]:
            raise PricingError(
                f"{some_of(waiting)} has defaulted and awaits its auction, so it is still in the "
                "index. List the index's other members too, or leave out the auction date to take "
                "the name out on its default date."
            )
        warnings += _old_version_warnings(quoted, gone)
        if series := quoted.series:
            if quoted.factor is None and len(gone) < series.version - 1:
                warnings.append(self._factor_unknown(series))
                series = replace(series, version=1)
            is_usual = series.tenor == USUAL_TENOR
            index["name"] = series.name if is_usual else f"{series.name} {series.tenor}"
        return index

    def default_warnings(self, quoted: CurveQuotes) -> Iterator[PricingWarning]:
        """Vendors go on quoting a name after its default."""
        if (day := self._default_dates.get(name_key(quoted.label), date.max)) <= quoted.day:
            yield PricingWarning(
                "quoted_after_default",
                f"{quoted.label} defaulted on {day}, according to the members, but its own curve "
                "is built from its quotes. Trades on that curve are priced as if it had not.",
            )

    def warnings(self) -> Iterator[PricingWarning]:
        yield from self._warnings
        if unused := sorted(self._unused):
            detail = f"The members of {some_of(unused)} were not used: no curve has that name."
            yield PricingWarning("field_not_used", detail)

    def _match(self, day: date) -> None:
        """Of several versions of a series, the members are the latest's."""
        curves = self._by_day[day]
        named = [curve for curve in curves.values() if curve.series]
        series_by_label = {curve.label: curve.series for curve in named if curve.series}
        latest: dict[str, int] = {}
        for series in series_by_label.values():
            key = _unversioned(series)
            latest[key] = max(latest.get(key, 0), series.version)
        for written, members in self._by_index.items():
            if same := curves.get(name_key(written)):
                found = [curves[name_key(latest_version(same.label, series_by_label))]]
            elif written:
                wanted = _series_named(written, day)
                found = [
                    curve
                    for curve in named
                    if curve.series
                    and (_unversioned(curve.series), curve.series.version)
                    == (wanted, latest.get(wanted))
                ]
            elif len(found := named) != 1:
                raise PricingError(
                    f"The members do not say their index, and the quotes of {day} have "
                    f"{len(named)} named indices. Add an index column to the members.",
                    "members",
                )
            for curve in found:
                self._members[curve.name] += members
                self._unused.discard(written)

    def _constituent(
        self, member: Membership, today: date, currency: str, find: FindDefinition
    ) -> dict[str, Any]:
        given: dict[str, Any] = {"weight": member.weight} if member.weight else {}
        if member.default_date and member.default_date <= today:
            event = {"date": str(member.default_date), "recovery": member.recovery}
            return given | {"name": member.name, "credit": {"defaulted": event}}
        curves = self._by_day[today]
        quoted = curves.get(name_key(member.name))
        if quoted is None:
            start = f"{name_key(member.name)} "
            longer = [curve.label for key, curve in curves.items() if key.startswith(start)]
            cure = f" Name one of: {some_of(longer)}." if longer else ""
            raise PricingError(f"Its member {member.name} has no quotes on {today}.{cure}")
        definition = find(quoted.name)
        if definition is None:
            raise PricingError(f"Its member {member.name} is an index, or has a bad row.")
        if definition.currency != currency:
            detail = f"Its member {member.name} is quoted in {definition.currency}"
            raise PricingError(f"{detail}, and the index in {currency}.")
        own = {"name": quoted.name, "credit": definition.credit, "recovery": definition.recovery}
        return given | own

    def _factor_unknown(self, series: IndexSeries) -> PricingWarning:
        return PricingWarning(
            "factor_assumed",
            f"{series.name} has had defaults, but its factor is not known, so amounts may be too "
            f"large. Add a factor column, or list its defaults in "
            f"{self._context.field_name('members')}.",
        )


def _old_version_warnings(quoted: CurveQuotes, gone: list[Membership]) -> Warnings:
    """Dealers go on quoting an index with a defaulted name in it until the name's auction."""
    is_new_version = quoted.series is not None and quoted.series.version > len(gone)
    if is_new_version or quoted.factor is not None:
        return ()
    return tuple(
        PricingWarning(
            "version_assumed",
            f"{each.name} defaulted on {each.default_date}, and {quoted.label} is taken to be "
            "quoted without it. If the quotes still hold it, its loss is counted twice. Give its "
            "auction date, or the quotes' version or factor.",
        )
        for each in gone
        if each.auction_date is None and quoted.day - each.last_day <= _LONGEST_WAIT_FOR_AUCTION
    )


def _require_all_weights_or_none(members: list[Membership]) -> None:
    unweighted = [each.name for each in members if each.weight is None]
    if 0 < len(unweighted) < len(members):
        raise PricingError(f"Some of its members have a weight, and {some_of(unweighted)} none.")


def _unversioned(series: IndexSeries) -> str:
    return replace(series, version=1).name


def _series_named(written: str, day: date) -> str:
    """Empty if the catalogue has none."""
    try:
        return _unversioned(index_series(written, on=day))
    except PricingError:
        return ""
