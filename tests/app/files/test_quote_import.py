"""What the route adds to the reader, which tests/pricing/files tries by itself."""

import json

from tests.app.files.uploads import answer, error_at, post_quotes, quotes_of
from tests.pricing.files.loading import DEFAULTS
from tests.pricing.files.saved import repacked, workbook
from tests.service import in_process

QUOTES = "name,1Y (bp),5Y (bp)\nA,45,90"


def test_an_imported_curve_is_what_bootstrapping_its_definition_answers(api):
    defaults = DEFAULTS | {"recovery": 0.4, "coupon_holidays": ["2027-03-22"]}
    curve = answer(post_quotes(api, QUOTES, defaults))["curves"][0]
    definition = curve.pop("definition")
    assert definition["coupon_holidays"] == ["2027-03-22"]
    assert api.client.get(f"/curves/{curve['curve_id']}").json()["nodes"] == curve["nodes"]
    assert curve == {"name": "A"} | api.ok("/curves/bootstrap", definition)


def test_files_of_rates_replace_the_defaults(api):
    quotes = b"date,name,ccy,5Y (bp)\n2026-12-18,A,USD,90\n2026-12-18,B,EUR,60"
    rates = [("rates", b"ccy,tenor,OIS (%)\n" + row) for row in (b"USD,5Y,3.7", b"EUR,5Y,2")]
    imported = answer(api.client.post("/curves/import", files=[("file", quotes), *rates]))
    discounts = [each["definition"]["discount"]["quotes"] for each in imported["curves"]]
    assert [quotes[0]["rate"] for quotes in discounts] == [0.037, 0.02]


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    book = repacked(workbook([["A"]]), "xl/worksheets/sheet1.xml", lambda xml: xml * 1000)
    with in_process(max_unpacked_bytes=100_000) as small:
        reply = post_quotes(small, book)
    assert "PRICER_MAX_UNPACKED_BYTES" in error_at(reply, "/file", 413)


def test_defaults_may_be_a_file_and_other_fields_empty(api):
    files = {"file": b"name,5Y (bp)\nA,90", "defaults": json.dumps(DEFAULTS).encode("utf-8-sig")}
    reply = api.client.post("/curves/import", files=files, data={"spread_unit": "", "sheet": ""})
    assert quotes_of(answer(reply)) == {"A": [{"tenor": "5Y", "par_spread_bp": 90}]}


class SharedStore(dict):
    put = dict.update


def test_imported_ids_work_on_another_replica_and_their_number_is_limited():
    with in_process(max_curves=2) as one, in_process() as other:
        shared = SharedStore()
        one.client.app.state.store.shared = other.client.app.state.store.shared = shared
        (curve,) = answer(post_quotes(one, "name,5Y (bp)\nA,90"))["curves"]
        assert other.client.get(f"/curves/{curve['curve_id']}").json()["nodes"] == curve["nodes"]

        reply = post_quotes(one, "name,5Y (bp)\nA,90\nB,90\nC,90")
        assert "PRICER_MAX_CURVES" in error_at(reply, "/file", 413)
