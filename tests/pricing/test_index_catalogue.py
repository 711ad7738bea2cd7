"""The catalogue against the terms in Markit's notices, and Bloomberg's and ICE's names."""

from datetime import date

import pytest

import pricing


@pytest.mark.parametrize(
    ("spelling", "name", "five_years"),
    [
        ("CDX.NA.IG.43", "CDX.NA.IG.43", "2029-12-20"),
        ("CDX.NA.HY.23-V2", "CDX.NA.HY.23.V2", "2019-12-20"),
        ("CDX.NA.HY.37.V1", "CDX.NA.HY.37", "2026-12-20"),
        ("cdx.hy s37", "CDX.NA.HY.37", "2026-12-20"),
        ("IG9", "CDX.NA.IG.9", "2012-12-20"),
        ("CDX HY CDSI S45 V3 5Y PRC Corp", "CDX.NA.HY.45.V3", "2030-12-20"),
        ("CDX-NAIGS47V1-5Y", "CDX.NA.IG.47", "2031-12-20"),
        ("CDX EM CDSI S41 5Y Corp", "CDX.EM.41", "2029-06-20"),
        ("iTraxx Europe Series 17", "iTraxx Europe Series 17", "2017-06-20"),
        ("ITRAXX-EUROPES36V1-5Y", "iTraxx Europe Series 36", "2026-12-20"),
        ("ITRX XOVER CDSI S36 5Y SPRD Corp", "iTraxx Europe Crossover Series 36", "2026-12-20"),
        ("SNRFIN CDSI S40 5Y Corp", "iTraxx Europe Senior Financials Series 40", "2028-12-20"),
        ("ITRAXX-FINSUBS36V1", "iTraxx Europe Sub Financials Series 36", "2026-12-20"),
        ("ITRX EXJP IG CDSI S36 5Y Corp", "iTraxx Asia ex-Japan IG Series 36", "2026-12-20"),
        ("ITRX JAPAN CDSI S17 5Y Corp", "iTraxx Japan Series 17", "2017-06-20"),
        ("ITRX AUS CDSI S36 5Y Corp", "iTraxx Australia Series 36", "2026-12-20"),
    ],
)
def test_every_vendors_spelling(spelling, name, five_years):
    series = pricing.index_series(spelling)
    assert (series.name, series.maturity().isoformat()) == (name, five_years)
    assert pricing.index_series(series.name) == series


@pytest.mark.parametrize(
    ("family", "day", "series"),
    [
        ("CDX IG CDSI GEN 5Y Corp", "2026-11-02", 47),
        ("iTraxx Europe Crossover", "2026-11-02", 46),
        ("IG", "2026-09-20", 46),  # a Sunday
        ("IG", "2026-09-21", 47),
        ("HY", "2026-09-25", 46),  # it first trades a week after it starts to accrue
        ("HY", "2026-09-28", 47),
        ("iTraxx Europe", "2027-01-04", 46),
    ],
)
def test_the_series_on_the_run(family, day, series):
    assert pricing.index_series(family, on=day).series == series


@pytest.mark.parametrize(
    ("name", "day", "asks_for"),
    [
        ("CDX.NA.IG", None, "Give the series"),
        ("CDX.NA.IG", date(2014, 10, 1), "Give its number"),
        ("CDX.NA.IG.2", None, "give maturities in full"),
        ("iTraxx Europe HiVol Series 17", None, "not an index in the catalogue"),
        ("CDX.NA.HY.37.1", None, "not an index in the catalogue"),
    ],
)
def test_it_asks_for_what_it_does_not_know(name, day, asks_for):
    with pytest.raises(pricing.PricingError, match=asks_for):
        pricing.index_series(name, on=day)


def test_gaps_in_the_table_are_none():
    assert pricing.index_series("CDX.EM.30").coupon is None
    assert pricing.index_series("iTraxx Europe Crossover Series 25").names is None
    assert pricing.index_series("IG9").start_date is None
    assert pricing.index_series("IG47").start_date == date(2026, 9, 21)
