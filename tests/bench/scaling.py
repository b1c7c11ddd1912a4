"""Time and memory as the grid grows."""

import harness

LAX_WENDROFF = {"scheme": "lax-wendroff", "nx": 100_000, "nt": 1_000}
MOST_BYTES_A_NODE = 150

# Upwind, and a little of each node within reach and of each level, so that none can be dropped.
WIDEST = [{"j": 0, "k": 1, "weight": 1}, {"j": -1, "k": 0, "weight": "-sigma"}]
WIDEST += [{"j": 0, "k": 0, "weight": "sigma - 1"}]
WIDEST += [{"j": j, "k": -k, "weight": j * 1e-9} for j in range(-16, 17) for k in (1, 6) if j]


def ten_times(bench, case, route, body, field, target):
    small = bench.time(case, route, body, baseline=False)
    large = bench.time(case, route, body | {field: 10 * body[field]})
    assert not large.answer["warnings"]
    large.within(target, "itself at a tenth", small)


def time(bench):
    ten_times(bench, "ten times the nx, to 10⁶ × 1,000", "solve", LAX_WENDROFF, "nx", 11)
    ten_times(bench, "ten times the nt, to 10⁵ × 10,000", "solve", LAX_WENDROFF, "nt", 11)
    ten_times(bench, "analyze at nx 10⁶", "analyze", LAX_WENDROFF | {"nt": 100}, "nx", 15)


def peak(bench, name, body, most=MOST_BYTES_A_NODE):
    """With 10⁶ nodes, megabytes are bytes a node."""
    with harness.Server() as fresh:
        nt = fresh.answer("solve", body | {"nx": 10**6})["grid"]["nt"]
        ours, whole = fresh.memory("VmHWM") / 1e6, 8 * nt
    figures = f"{ours:.0f} MB", "U as an array", f"{whole} MB", f"1/{whole / ours:.0f}"
    bench.report(f"peak memory, {name}, 10⁶ × {nt:,}", *figures, f"< {most} MB", ours < most)


def memory(bench):
    peak(bench, "Lax-Wendroff", LAX_WENDROFF)


def memory_of_wide_schemes(bench):
    heat = {"velocity": 0, "diffusion": 1, "diffusion_number": 1000}
    source = {
        "velocity": 1,
        "diffusion": 1e-6,
        "source": "sin(3*x)*exp(-t)",
        "boundary": "periodic",
    }
    for name, body in {
        "33 points, 8 levels": {"scheme": {"stencil": WIDEST}},
        "fdo13p+rko6s": {"scheme": "fdo13p+rko6s"},
        "compact-6+rk4, periodic": {"scheme": "compact-6+rk4", "boundary": "periodic"},
        "Crank-Nicolson, heat": {"scheme": "crank-nicolson"} | heat,
        "FTCS with a source": {"scheme": "ftcs"} | source,
    }.items():
        # Eight levels, each with a copy for the tile being written, are 128 bytes a node.
        peak(bench, name, body | {"nt": 200}, 250 if "levels" in name else MOST_BYTES_A_NODE)


CASES = [time, memory, memory_of_wide_schemes]
