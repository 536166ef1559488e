"""`cflp place` on a million rows, as a whole process. CPU time and memory are read on Linux."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

_PLACE = "from cflp.runner.command import main\nassert main() == 0"
_PANDAS = "import pandas, sys\npandas.read_csv(sys.argv[1], usecols=['x'])['x'].sort_values()"
_REPORT = """
import time
print(time.process_time(), open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"""

#: A name, the format of a row, and the columns to place by.
_CASES = [
    ("line, 4 places", "{1:.4f},{2:.4f}", "x"),
    ("line, 17 digits", "{1!r},{2!r}", "x"),
    ("line, named rows", "{1:.4f},House {0}", "x"),
    ("plane, 6 places", "{1:.6f},{2:.6f}", "xy"),
    ("plane, 17 digits", "{1!r},{2!r}", "xy"),
]


def process(code: str, *arguments: str) -> tuple[float, float]:
    """CPU seconds and peak bytes of a fresh Python process."""
    output = subprocess.check_output([sys.executable, "-c", code + _REPORT, *arguments])
    seconds, kilobytes = output.split()[-2:]
    return float(seconds), 1024 * float(kilobytes)


def _command(path: Path, n: int, row: str, columns: str) -> list[str]:
    """Write a file of `n` rows, and return the arguments that place half of them."""
    x, y = (400 * np.random.default_rng(0).random((2, n))).tolist()
    path.write_text("\n".join(["x,y", *map(row.format, range(n), x, y), ""]), encoding="utf-8")
    flags = [f"--column={column}" for column in columns]
    return ["place", str(path), *flags, "--capacities", str(3 * n // 10), str(n // 5), "--json"]


def place() -> Iterator[tuple[str, float, float | None, str]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "agents.csv"
        for name, row, columns in _CASES:
            small, _ = process(_PLACE, *_command(path, 100_000, row, columns))
            command, line = _command(path, 1_000_000, row, columns), len(columns) == 1
            large, peak = min(process(_PLACE, *command) for _ in range(3 if line else 1))
            if line:
                pandas = min(process(_PANDAS, str(path))[0] for _ in range(3))
                detail = f"{large:.2f} s against {pandas:.2f} s"
                yield f"place / pandas reading and sorting, {name}", large / pandas, 3, detail
            yield f"place, time for 10× the agents, {name}", large / small, 15, f"{large:.1f} s"
            yield f"place, a million agents / 1 GB, {name}", peak / 1e9, 1, f"{peak / 1e6:.0f} MB"
