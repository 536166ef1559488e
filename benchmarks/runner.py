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
    """The wall-clock time of Python with these arguments."""
    command = [sys.executable, *arguments]
    start = time.perf_counter()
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
    """The benchmark's rows: what is measured, its ratio, its target and the times behind it."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        environment = {**os.environ, **kernel_environment(scratch)}
        plot, results = scratch / "plot.ipynb", scratch / "results"
        nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(_ONE_PLOT)]), plot)
        plain = ("-m", "papermill", plot, scratch / "out.ipynb", "-k", "python3", "-l", "python")

        def time_baseline() -> list[float]:
            return [_seconds(*plain, environment=environment) for _ in range(3)]

        jobs, before = cores(), time_baseline()
        # --accept: a verdict that differs from the committed one is no reason to stop timing.
        for name, flag, target in (("--quick", "--quick", 1.5), ("full run", "--accept", 2.5)):
            command = (HOME / "run_all.py", flag, f"--output={results}")
            taken = _seconds(*command, environment=environment)
            after = time_baseline()
            one_plot = statistics.median(before + after)
            before = after
            executed = sorted(results.glob("executed/*.ipynb"))
            detail = f"{taken:.0f} s; baseline {len(executed)} × {one_plot:.1f} s / {jobs} jobs"
            yield f"{name} / papermill", taken / (one_plot * len(executed) / jobs), target, detail
        waits = {path.stem: _until_sliders(path) for path in executed}
    what = "Run All to the sliders / papermill on one plot"
    usual = statistics.median(waits.values())
    yield f"{what}, median", usual / one_plot, 1, f"{usual:.1f} s"
    slowest, longest = max(waits.items(), key=lambda item: item[1])
    yield f"{what}, slowest ({slowest})", longest / one_plot, 1.5, f"{longest:.1f} s"
