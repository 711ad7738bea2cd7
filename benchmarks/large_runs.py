"""The largest runs: that they pass the limits, what memory they take, and how time grows."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from benchmarks import work
from benchmarks.harness import duration, megabytes, race, side
from benchmarks.profiles import Figure
from benchmarks.servers import OURS, running

_SMALL = {"trades": 2000, "curves": 50, "days": 100}


def figures() -> Iterator[Figure]:
    yield _under_the_default_limits()
    yield _a_million_cds()
    yield from _growth()


def _under_the_default_limits() -> Figure:
    request = work.book_json(10_000, 500) | {"history": work.history_json(500, 500)}
    with running(OURS) as server:
        started = time.perf_counter()
        answer = server.post("/portfolio/var", request)
        seconds, memory = time.perf_counter() - started, megabytes(server.pid)
    if answer["failed"] or answer["warnings"]:
        sys.exit(f"The large value at risk is not sound: {answer['warnings']}")
    name = "`/portfolio/var` with default limits: 10,000 CDS, 500 curves, 500 days"
    return Figure(name, seconds, memory)


def _a_million_cds() -> Figure:
    import pyarrow as pa
    import pyarrow.parquet as pq

    count, curves = 1_000_000, 500
    some = pa.Table.from_pylist(work.book_json(count // 10, curves)["trades"])
    trades = pa.concat_tables(10 * [some.drop_columns(["id", "notional"])])
    trades = trades.append_column("id", pa.array(f"T{row}" for row in range(count)))
    trades = trades.append_column("notional", pa.array(1e6 + row for row in range(count)))
    quotes = pa.Table.from_pylist(
        [
            {"date": work.TODAY, "name": f"C{curve}", "tenor": tenor, "spread_bp": 1e4 * spread}
            for curve in range(curves)
            for tenor, spread in work.spreads_of(curve).items()
        ]
    )
    command = "price trades.parquet --quotes quotes.parquet --flat-rate 0.03 --risk -o out.parquet"
    with tempfile.TemporaryDirectory() as folder:
        pq.write_table(trades, Path(folder, "trades.parquet"))
        pq.write_table(quotes, Path(folder, "quotes.parquet"))
        seconds, memory = _measured([sys.executable, "-m", "app", *command.split()], folder)
        if pq.read_table(Path(folder, "out.parquet"), columns=["cs01"])["cs01"].null_count:
            sys.exit("Some of the million CDS have no CS01.")
    name = "`cds-pricer price --risk`: a million CDS on 500 curves, Parquet to Parquet"
    return Figure(name, seconds, memory, "The memory includes any helper processes")


def _measured(command: list[str], folder: str) -> tuple[float, float]:
    """The seconds, and the sum of the peak memory of the command and of each of its children."""
    import psutil

    peaks: dict[int, float] = {}
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    started = time.perf_counter()
    with psutil.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error, OSError, IndexError):  # one may end meanwhile
                for each in (process, *process.children()):
                    peaks[each.pid] = megabytes(each.pid)
            time.sleep(0.02)
    if process.returncode:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}.")
    return time.perf_counter() - started, sum(peaks.values())


def _growth() -> Iterator[Figure]:
    """On one core. More curves keep the same number of trades on each."""
    with side("ours", "value_at_risk", *_SMALL.values(), 1) as small:
        for grown in (["trades"], ["trades", "curves"], ["days"]):
            size = _SMALL | {name: 10 * _SMALL[name] for name in grown}
            with side("ours", "value_at_risk", *size.values(), 1) as large:
                seconds, _, ratio = race(small, large, turns=5)
            name = f"Value at risk, with ten times the {' and '.join(grown)}"
            note = f"{ratio:.1f} times as long as the small run, which took {duration(seconds[0])}"
            yield Figure(name, seconds[1], note=note)
