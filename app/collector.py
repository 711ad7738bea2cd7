"""Python's garbage collector, for a process that does nothing else."""

import gc


def collect_rarely() -> None:
    """Imports and books make millions of objects and few cycles, so collecting finds little."""
    gc.set_threshold(200_000, 20, 100)
