"""Running notebooks side by side, each in a process with a wall-clock limit."""

import contextlib
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from tqdm import tqdm

from cflp.runner.kernel import kernel_environment
from cflp.runner.notebooks import Source


@dataclass
class Run:
    source: Source
    parameters: dict[str, Any]
    folder: Path
    seconds: float = 0.0
    error: str = ""

    @property
    def outputs(self) -> Path:
        return self.folder / "outputs"

    def read(self, name: str) -> str:
        path = self.folder / name
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""


def kill_tree(root: psutil.Process) -> None:
    """Kill a process and all below it. Kernels start their own session, so a signal would miss."""
    with contextlib.suppress(psutil.Error):
        for process in (*root.children(recursive=True), root):
            with contextlib.suppress(psutil.Error):
                process.kill()


def _start(run: Run, environment: dict[str, str]) -> psutil.Popen:
    run.outputs.mkdir(parents=True)
    own = {"output_dir": run.outputs.name, "sliders": False}
    given = run.parameters | {name: own[name] for name in own if name in run.source.defaults}
    task = run.folder / "task.json"
    task.write_text(json.dumps({"source": str(run.source.path), "parameters": given}), "utf-8")
    with (run.folder / "log.txt").open("wb") as log:
        return psutil.Popen(
            [sys.executable, "-m", "cflp.runner.worker", str(task)],
            cwd=run.folder,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )


def _stop(process: psutil.Popen) -> None:
    kill_tree(process)
    process.communicate()


def run_notebooks(runs: list[Run], scratch: Path, jobs: int, timeout: float) -> None:
    """Run each notebook and fill in its time and error. No process outlives this call."""
    environment = {**os.environ, **kernel_environment(scratch), "CFLP_NO_PROGRESS": "1"}
    environment |= {"IPYTHONDIR": str(scratch / "ipython"), "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("MPLBACKEND", None)
    waiting = runs.copy()
    active: list[tuple[Run, psutil.Popen, float]] = []
    try:
        with tqdm(total=len(runs), unit="notebook", smoothing=0) as bar:
            while waiting or active:
                while waiting and len(active) < jobs:
                    run = waiting.pop(0)
                    active.append((run, _start(run, environment), time.monotonic()))
                time.sleep(0.05)
                for run, process, started in active.copy():
                    run.seconds, status = time.monotonic() - started, process.poll()
                    if status is None and run.seconds < timeout:
                        continue
                    _stop(process)
                    active.remove((run, process, started))
                    if status != 0:
                        reason = run.read("error.txt") or run.read("log.txt")[-500:].strip()
                        if status is None:
                            reason = f"timed out after {timeout} s (--timeout sets the limit)"
                        run.error = f"{run.read('cell.txt') or 'start'}: {reason or status}"
                    bar.set_postfix_str(run.source.name, refresh=False)
                    bar.update()
    finally:
        for _, process, _ in active:
            _stop(process)
