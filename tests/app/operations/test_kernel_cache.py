"""What lets a read-only container start quickly: compiled kernels on disk, all loaded up front."""

import os
import shutil
import subprocess
import sys

import pytest

from deploy import local
from pricing.numerics import kernels
from tests.service import ROOT, wait_until

ONE_KERNEL = """
from pricing.numerics.kernels import kernel

@kernel
def double(x):
    return 2 * x

print(double(21), "loaded" if double.stats.cache_hits else "compiled")
"""

EVERY_EXAMPLE = """
import gc
from numba.core.dispatcher import Dispatcher
from pricing.warm_up import warm_up
from tests.service import in_process

def kernels():
    every = (each for each in gc.get_objects() if issubclass(type(each), Dispatcher))
    ours = (each for each in every if each.py_func.__module__.startswith("pricing"))
    return {(each.py_func.__qualname__, types) for each in ours for types in each.signatures}

with in_process() as service:
    warm_up()
    warm = kernels()
    for route, methods in service.client.get("/openapi.json").json()["paths"].items():
        content = methods.get("post", {}).get("requestBody", {}).get("content", {})
        for example in content.get("application/json", {}).get("examples", {}).values():
            request = example["value"]
            if request.get("model", {}).get("name") == "market_model":
                request["model"]["paths"] = 200
            service.ok(route, request)
    print(bool(warm), sorted(map(str, kernels() - warm)))
"""


def python(*arguments, cache=None, prefix=()):
    variables = {"PYTHONPATH": str(ROOT)} | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
    command = [*prefix, sys.executable, *arguments]
    return subprocess.check_output(command, env=os.environ | variables, text=True).strip()


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """The script with one kernel, and a cache that it has filled."""
    folder = tmp_path_factory.mktemp("compiled")
    script, cache = folder / "one_kernel.py", folder / "kernels"
    script.write_text(ONE_KERNEL)
    assert python(script, cache=cache) == "42 compiled"
    return script, cache


@pytest.mark.parametrize(("filled", "outcome"), [(True, "42 loaded"), (False, "42 compiled")])
def test_kernels_work_from_a_read_only_folder(tmp_path, compiled, filled, outcome):
    prefix = ()
    if os.geteuid() == 0:  # root must give up its right to write anywhere
        if not shutil.which("setpriv"):
            pytest.skip("root ignores file modes, and setpriv is not installed")
        prefix = ("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override")
    script, cache = compiled[0], tmp_path / "kernels"
    cache.mkdir()
    if filled:
        shutil.copytree(compiled[1], cache, dirs_exist_ok=True)
    cache.chmod(0o555)
    assert python(script, cache=cache, prefix=prefix) == outcome
    assert any(cache.iterdir()) == filled


@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"])
def test_an_empty_file_in_the_cache_is_repaired(tmp_path, compiled, damaged):
    script, cache = compiled[0], shutil.copytree(compiled[1], tmp_path / "kernels")
    (file,) = cache.glob(damaged)
    file.write_bytes(b"")
    assert [python(script, cache=cache) for _ in range(2)] == ["42 compiled", "42 loaded"]


def test_a_server_starts_on_a_damaged_cache(tmp_path):
    cache = shutil.copytree(kernels._cache_folder(), tmp_path / "kernels")
    damaged = list(cache.glob("*_exponents_at*.nbi"))
    for file in damaged:
        file.write_bytes(b"")
    with local.replica(tmp_path, {"NUMBA_CACHE_DIR": str(cache)}) as replica:
        wait_until(lambda: "all kernels loaded" in replica.log.read_text(), seconds=120)
    assert any(file.stat().st_size for file in damaged)


def test_an_install_that_cannot_be_written_uses_the_users_cache(tmp_path, monkeypatch):
    (tmp_path / "pricing").write_text("A file, so that no folder can be made in it.")
    monkeypatch.setattr(kernels, "__file__", str(tmp_path / "pricing/numerics/kernels.py"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    assert kernels._cache_folder.__wrapped__() == str(tmp_path / "cds-pricer/kernels")


def test_no_example_needs_a_kernel_that_the_warm_up_left_out():
    assert python("-c", EVERY_EXAMPLE) == "True []"
