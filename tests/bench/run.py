"""Times fdmatrix through HTTP beside its peers, prints ratios, and exits with 1 on a miss.

A group is a module of this folder with a list CASES of functions that take a `measure.Bench`.
Arguments choose groups, or single cases as GROUP.FUNCTION. BASELINE in the environment names
another build, which is timed on the same requests.
"""

import ctypes
import importlib
import os
import sys
import traceback
from pathlib import Path

SUPPORT = {"run", "measure", "marching", "flask_peer"}
GROUPS = sorted({path.stem for path in Path(__file__).parent.glob("*.py")} - SUPPORT)


def chosen_cases(choices):
    for choice in choices or GROUPS:
        group, _, name = choice.partition(".")
        if group not in GROUPS:
            sys.exit(f"There is no group {group}. Choose from {', '.join(GROUPS)}.")
        cases = {case.__name__: case for case in importlib.import_module(f"bench.{group}").CASES}
        if name and name not in cases:
            sys.exit(f"There is no case {choice}. Choose from {', '.join(cases)}.")
        yield from [cases[name]] if name else cases.values()


def keep_freed_memory():
    """Otherwise page faults can triple a peer's time, or not, by what ran before it."""
    trim_threshold, mmap_threshold = -1, -3  # glibc's names for mallopt
    libc = ctypes.CDLL(None)
    libc.mallopt(mmap_threshold, 32 << 20)
    libc.mallopt(trim_threshold, 1 << 30)


def main(*choices):
    # OpenBLAS counts its cores when NumPy is imported, so they are chosen before that.
    cores = sorted(os.sched_getaffinity(0))[:2]
    os.sched_setaffinity(0, cores)
    keep_freed_memory()
    cases = list(chosen_cases(choices))
    measure = importlib.import_module("bench.measure")
    with measure.Bench(cores, os.environ.get("BASELINE")) as bench:
        for case in cases:
            try:
                case(bench)
            except (AssertionError, LookupError, TypeError):
                traceback.print_exc(limit=-2)
                bench.misses.append(f"{case.__module__}.{case.__name__} could not be measured")
    for miss in bench.misses:
        print(f"MISSED: {miss}", file=sys.stderr)
    return int(bool(bench.misses))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
