import pytest

from pricing.curves import curve


@pytest.fixture
def finely_sampled(monkeypatch):
    """Smooth curves are sampled to 1e-9 in service. Ten-digit references need the limit."""
    monkeypatch.setattr(curve, "_SAMPLING_ERROR", 1e-11)
