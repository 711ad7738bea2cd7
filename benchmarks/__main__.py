"""python -m benchmarks [PART ...] prints the tables of docs/performance.md."""

import argparse
import os
import platform
from collections.abc import Iterable
from importlib.metadata import version

from benchmarks import comparisons, large_runs, profiles, stages
from benchmarks.harness import duration

COMPARISONS = {
    "core": comparisons.in_process,
    "http": comparisons.over_http,
    "books": comparisons.books_over_http,
    "cores": comparisons.on_two_cores,
}
PROFILES = {
    "simulation": profiles.simulation,
    "scaling": profiles.book_scaling,
    "large": large_runs.figures,
    "latency": profiles.latency,
    "start-up": profiles.start_up,
}
PARTS = [*COMPARISONS, *PROFILES, "stages"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numba", "QuantLib", "open-source-risk-engine")
    )
    machine = f"{os.cpu_count()} cores, {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, {packages}\n")

    gap = comparisons.check_engines()
    print(f"On the same curves, 10,000 upfronts are within {gap:.1g} of QuantLib's.")
    print_comparisons(filter(COMPARISONS.get, parts))
    print_headings("Work", "Time", "MB", "Note")
    for part in filter(PROFILES.get, parts):
        for work, seconds, megabytes, note in PROFILES[part]():
            print_row(work, duration(seconds), f"{megabytes:,.0f}" if megabytes else "", note)
    if "stages" in parts:
        print_headings("Work", "Where its time goes")
        for work, shares in stages.stages():
            print_row(work, shares)


def print_comparisons(parts: Iterable[str]) -> None:
    print_headings("Work", "Peer", "Ours", "Theirs", "Ratio", "Our MB", "Their MB", "Largest gap")
    under_target = []
    for part in parts:
        for work, peer, (seconds, megabytes, ratio), target, gap in COMPARISONS[part]():
            print_row(
                work,
                peer,
                *map(duration, seconds),
                f"{ratio:.3g}×",
                *(f"{each:.0f}" for each in megabytes),
                "" if gap is None else f"{gap:.2g}",
            )
            if ratio < target:
                under_target.append(f"Under its target of {target:g}×: {work}")
    print("", *under_target, sep="\n")


def print_headings(*headings: str) -> None:
    print()
    print_row(*headings)
    print("|---" * len(headings) + "|")


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
