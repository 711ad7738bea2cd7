"""Exports that hold many days: what they are asked for, their errors, and their unbuilt quotes."""

from datetime import date, timedelta

import pytest

from pricing.io.context import Context
from pricing.io.files.curves import build_curves
from pricing.io.files.quotes.history import read_history
from pricing.io.files.schemas import QuoteUpload
from tests.pricing.files.exports import NOVA, ORION
from tests.pricing.files.loading import (
    DEFAULTS,
    TODAY,
    Limited,
    cells_in_error,
    codes,
    error_at,
    load_quotes,
    par,
    problem,
    quotes_of,
    upload,
)

WEBSITE = 'Date,Price,Open,High,Low,Change %\n"Nov 17, 2026",92.5,91,93,90,0.14%'


def grid(days, names, cell=lambda day, name: 100 + day + name):
    header = ",".join(["Date", *(f"N{name}" for name in range(names))])
    rows = (
        ",".join(map(str, [TODAY - timedelta(day), *(cell(day, name) for name in range(names))]))
        for day in range(days)
    )
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("file", "fields", "pointers"),
    [
        (WEBSITE, {}, ["/tenor", "/name", "/spread_unit"]),
        (WEBSITE, {"tenor": "5y"}, ["/name", "/spread_unit"]),
        (WEBSITE, {"tenor": "5y", "name": "NOVA"}, ["/spread_unit"]),
        ("Dates;PX_LAST;PX_BID\n17.11.2026;92,5;91", {}, ["/tenor", "/name"]),
        (grid(1, 2), {}, ["/tenor", "/spread_unit"]),
        (grid(1, 2), {"tenor": "five"}, ["/tenor"]),
        ("Tenor,NOVA\n5Y,90", {}, ["/spread_unit"]),
    ],
)
def test_a_file_is_asked_for_exactly_what_it_lacks(file, fields, pointers):
    assert [each["pointer"] for each in problem(load_quotes, file, **fields)["errors"]] == pointers


def test_a_security_as_the_name_gives_tenor_and_currency():
    name, defaults = "NOVA CDS EUR SR 3Y D14 Corp", {"discounts": {"EUR": {"flat_rate": 0.02}}}
    imported = load_quotes("Dates,PX_LAST\n2026-11-17,92.5", defaults, name=name)
    assert quotes_of(imported) == {"NOVA": par(_3Y=92.5)}


def test_a_tenor_and_a_name_do_not_override_the_files():
    imported = load_quotes("name,5Y (bp)\nA,90", tenor="3Y", name="B")
    assert (quotes_of(imported), codes(imported)) == ({"A": par(_5Y=90)}, ["field_not_used"] * 2)


def test_a_value_with_no_date_is_not_the_default_days():
    imported = load_quotes(f"Dates,{NOVA}\n2026-11-16,90\n,1117")
    assert (quotes_of(imported), cells_in_error(imported)) == (
        {"NOVA": par(_5Y=90)},
        [(3, "Dates")],
    )


def test_an_unquoted_thousand_does_not_slip_into_the_next_security():
    imported = load_quotes(f"Dates,{NOVA},{ORION}\n2026-11-17,1,117,300")
    assert (imported.curves, cells_in_error(imported)) == ({}, [(2, None)])


def test_values_with_no_labels_are_not_chosen_between():
    imported = load_quotes(f",{NOVA},,\n2026-11-17,89,91,90")
    assert (imported.curves, "Another column" in imported.errors[0]["detail"]) == ({}, True)


def test_a_lone_bid_is_read_aloud_and_a_volume_never():
    imported = load_quotes(f",{NOVA}\nDates,PX_BID\n2026-11-17,90")
    assert (quotes_of(imported), codes(imported)) == ({"NOVA": par(_5Y=90)}, ["field_assumed"])
    assert "PX_LAST" in error_at("/file", load_quotes, f",{NOVA}\nDates,PX_VOLUME\n2026-11-17,90")


def test_a_day_that_the_file_lacks_is_told_the_days_that_it_has():
    fields = {"tenor": "5Y", "spread_unit": "bp", "as_of": "2026-12-18"}
    assert "2026-11-15 to 2026-11-17" in error_at("/as_of", load_quotes, grid(3, 1), **fields)


def test_repeated_errors_are_summed_up_and_a_rare_one_still_shows():
    file = grid(200, 5, lambda day, name: "#REF!" if name else -1 if day == 150 else 100)
    errors = load_quotes(file, tenor="5Y", spread_unit="bp").errors
    assert len(errors) == 11
    assert (errors[9]["repeats"], "790 more like this" in errors[9]["detail"]) == (790, True)
    assert (errors[10]["row"], "at least 0" in errors[10]["detail"]) == (152, True)


def test_a_history_is_read_with_no_rates_and_past_the_limit_on_curves():
    form = upload(QuoteUpload, grid(40, 3), tenor="5Y", spread_unit="bp")
    history = read_history(form, Limited(max_curves=10))
    days = {curve.day: curve for curve in history.curves if curve.label == "N2"}
    assert sorted(days) == history.dates == [TODAY - timedelta(day) for day in range(39, -1, -1)]
    assert days[TODAY - timedelta(7)].quotes[date(2031, 12, 20)].terms.par_spread_bp == 109


def test_a_curve_keeps_its_label_on_a_day_when_its_namesake_is_missing():
    file = "date,name,tier,5Y (bp)\n2026-11-16,A,SR,80\n2026-11-16,A,SUB,x\n2026-11-17,A,SR,90"
    form = upload(QuoteUpload, file, defaults=DEFAULTS)
    history = read_history(form, Context())
    before, after = (build_curves(history.on(day), form, Context()) for day in history.dates)
    assert (quotes_of(before), cells_in_error(before)) == ({"A SR": par(_5Y=80)}, [(3, "5Y (bp)")])
    assert (quotes_of(after), after.errors) == ({"A SR": par(_5Y=90)}, [])


def test_a_name_is_one_curve_in_any_unicode_spelling():
    file = "name,tenor,spread (bp)\nNé,1Y,40\nNe\u0301,3Y,60\n\uff2eÉ,5Y,90"
    assert quotes_of(load_quotes(file)) == {"Né": par(_1Y=40, _3Y=60, _5Y=90)}
