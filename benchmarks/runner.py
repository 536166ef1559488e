"""run_all.py against plain papermill on a notebook that draws one plot, in wall-clock time."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

import nbformat

from cflp._support.machine import HOME, cores
from cflp.runner.kernel import kernel_environment

_ONE_PLOT = "import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.show()"


def _seconds(*arguments: str | Path, environment: dict[str, str]) -> float:
    start, command = time.perf_counter(), [sys.executable, *arguments]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"error: {' '.join(map(str, arguments))} failed:\n{done.stdout}{done.stderr}")
    return time.perf_counter() - start


def _until_sliders(executed: Path) -> float:
    """Seconds that the cells took, up to and including the first explorer."""
    cells = nbformat.read(executed, as_version=4).cells
    elapsed = accumulate(cell.metadata.papermill.duration for cell in cells)
    return next(t for t, cell in zip(elapsed, cells, strict=True) if "book.explore(" in cell.source)


def runner() -> Iterator[tuple[str, float, float | None, str]]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        environment = {**os.environ, **kernel_environment(scratch)}
        plot, results = scratch / "plot.ipynb", scratch / "results"
        nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(_ONE_PLOT)]), plot)
        plain = ("-m", "papermill", plot, scratch / "out.ipynb", "-k", "python3", "-l", "python")

        def baseline() -> list[float]:
            return [_seconds(*plain, environment=environment) for _ in range(3)]

        before = baseline()
        # --accept: a verdict that differs from the committed one is no reason to stop timing.
        for name, flag, limit in (("--quick", "--quick", 1.5), ("full run", "--accept", 2.5)):
            command = (str(HOME / "run_all.py"), flag, f"--output={results}")
            taken, after = _seconds(*command, environment=environment), baseline()
            one, before = statistics.median(before + after), after
            executed, jobs = sorted(results.glob("executed/*.ipynb")), cores()
            detail = f"{taken:.0f} s; baseline {len(executed)} × {one:.1f} s / {jobs} jobs"
            yield f"{name} / papermill", taken / (one * len(executed) / jobs), limit, detail
        waits = {path.stem: _until_sliders(path) for path in executed}
    slowest, usual = max(waits, key=waits.__getitem__), statistics.median(waits.values())
    what = "Run All to the sliders / papermill on one plot"
    yield f"{what}, median", usual / one, 1, f"{usual:.1f} s"
    yield f"{what}, slowest ({slowest})", waits[slowest] / one, 1.5, f"{waits[slowest]:.1f} s"
