"""The curve cache stays within its bounds, and losing a curve changes no answer."""

import gc
import json
import tracemalloc
from datetime import date, timedelta

import pytest

from app import examples
from app.call import Call
from app.main import open_store
from app.settings import Settings
from pricing.io.curves.lookup import find_curve, validate_curve
from tests.app.operations.support import CDS, cds_on, new_curve
from tests.service import in_process

DAYS = [str(date(2027, 1, 1) + timedelta(days=30 * i)) for i in range(100)]
SURVIVAL = [{"date": day, "value": 0.999 ** (i + 1)} for i, day in enumerate(DAYS)]
SHAPES = {name: example["value"] for name, example in examples.CURVES.items()} | {
    "zero_rates": CDS["curve"]
    | {"discount": {"zero_rates": [{"date": day, "rate": 0.03} for day in DAYS]}},
    "survival": CDS["curve"] | {"credit": {"survival_probabilities": SURVIVAL}},
}


def test_the_least_recently_used_curve_goes_first_and_comes_back_the_same():
    curves = [new_curve() for _ in range(3)]
    with in_process(cache_entries=2) as service:
        kept, lost = (service.ok("/curves/bootstrap", each)["curve_id"] for each in curves[:2])
        price = service.ok("/cds/price", cds_on(lost))
        service.ok("/cds/price", cds_on(kept))
        service.ok("/curves/bootstrap", curves[2])

        service.ok("/cds/price", cds_on(kept))
        service.refused("/cds/price", cds_on(lost), "curve_not_found")
        assert service.ok("/curves/bootstrap", curves[1])["curve_id"] == lost
        assert service.ok("/cds/price", cds_on(lost)) == price


def test_a_curve_larger_than_the_whole_cache_still_prices(api):
    with in_process(cache_bytes=1) as service:
        assert service.ok("/cds/price", CDS) == api.ok("/cds/price", CDS)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_bound_in_bytes_holds_for_real_memory(shape):
    settings = Settings(cache_bytes=200_000)
    call, text = Call(settings, open_store(settings)), json.dumps(SHAPES[shape])

    def build(i):
        return find_curve(validate_curve(json.loads(text) | {"recovery": 0.3 + i * 1e-6}), call)

    count = 3 * settings.cache_bytes // build(-1).size
    tracemalloc.start()
    try:
        for i in range(count):
            build(i)
        gc.collect()
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert settings.cache_bytes / 5 < held < settings.cache_bytes
