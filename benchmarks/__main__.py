"""python -m benchmarks [PART ...] prints the tables of docs/performance.md."""

import argparse
import os
import platform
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
    "stages": stages.stages,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(COMPARISONS | PROFILES)}")
    parts = parser.parse_args().parts or list(COMPARISONS | PROFILES)
    if unknown := set(parts) - set(COMPARISONS | PROFILES):
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numba", "QuantLib", "open-source-risk-engine")
    )
    machine = f"{os.cpu_count()} cores, {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, {packages}\n")

    gap = comparisons.check_engines()
    print(f"On the same curves, 10,000 upfronts are within {gap:.1g} of QuantLib's.\n")
    print("| Work | Peer | Ours | Theirs | Ratio | Target | Peak MB, ours / theirs | Largest gap |")
    print("|---|---|---|---|---|---|---|---|")
    for part in filter(COMPARISONS.get, parts):
        for work, peer, (seconds, megabytes, ratio), target, gap in COMPARISONS[part]():
            cells = (
                work,
                peer,
                *map(duration, seconds),
                f"{ratio:.3g}×",
                f"{target:g}×{'' if ratio >= target else ', missed'}",
                " / ".join(f"{each:.0f}" for each in megabytes),
                "" if gap is None else f"{gap:.2g}",
            )
            print(f"| {' | '.join(cells)} |", flush=True)

    print("\n| Measure | Result |\n|---|---|")
    for part in filter(PROFILES.get, parts):
        for name, result in PROFILES[part]():
            print(f"| {name} | {result} |", flush=True)


if __name__ == "__main__":
    main()
