"""Running notebooks side by side, each in a fresh kernel with a wall-clock limit.

Importing papermill takes longer than starting a kernel, so each job keeps one worker process for
all its notebooks. A worker whose notebook fails or hangs is killed, with all below it.
"""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil
from tqdm import tqdm

from cflp.runner.kernel import kernel_environment
from cflp.runner.notebooks import Parameters, Source

# The files in a run's folder, through which the runner and a worker talk.
#: A copy of the notebook. Papermill would read braces in the original's path as a template.
SOURCE = "source.ipynb"
EXECUTED = "executed.ipynb"
#: The executed notebook as HTML.
BODY = "body.html"
#: The number and first line of the cell that is running, in case it hangs.
RUNNING_CELL = "cell.txt"
ERROR = "error.txt"
#: An empty file, which the worker writes last.
PASSED = ".cflp-passed"


@dataclass
class Run:
    """One run of one notebook, in a scratch folder of its own. With no `error`, it has passed."""

    source: Source
    parameters: Parameters
    folder: Path
    seconds: float = 0.0
    error: str = ""

    @property
    def outputs(self) -> Path:
        """Where the notebook saves its figures and verdicts."""
        return self.folder / "outputs"

    def read(self, name: str) -> str:
        """The text of a file in the folder, or "" if there is no such file."""
        path = self.folder / name
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""


def kill_tree(root: psutil.Process) -> None:
    """Kill a process and all below it. Kernels start their own session, so a signal would miss."""
    with contextlib.suppress(psutil.Error):
        for process in (*root.children(recursive=True), root):
            with contextlib.suppress(psutil.Error):
                process.kill()


class _Worker:
    """A process that runs the notebooks it is given, one at a time."""

    def __init__(self, log: Path, environment: dict[str, str]) -> None:
        self.log = log
        with log.open("wb") as stream:
            self.process = psutil.Popen(
                [sys.executable, "-m", "cflp.runner.worker", str(os.getpid())],
                cwd=log.parent,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=stream,
                stderr=stream,
                bufsize=0,
                start_new_session=True,
            )

    def start(self, run: Run) -> None:
        self.run, self.started = run, time.monotonic()
        run.outputs.mkdir(parents=True)
        shutil.copyfile(run.source.path, run.folder / SOURCE)
        reserved = {"output_dir": run.outputs.name, "sliders": False}
        declared = {name: value for name, value in reserved.items() if name in run.source.defaults}
        task = {"folder": str(run.folder), "parameters": run.parameters | declared}
        with contextlib.suppress(OSError):  # `finished` reports a worker that has died.
            self.process.stdin.write(json.dumps(task).encode() + b"\n")

    def finished(self, timeout: float) -> bool:
        """Whether the notebook has passed, failed or run out of time. Fills in its `Run`."""
        run, status = self.run, self.process.poll()
        run.seconds = time.monotonic() - self.started
        if (run.folder / PASSED).exists():
            return True
        if status is not None:
            log = self.log.read_text(encoding="utf-8", errors="replace")
            reason = run.read(ERROR) or log[-500:].strip() or f"exit status {status}"
        elif run.seconds >= timeout:
            reason = f"timed out after {timeout} s (--timeout sets the limit)"
        else:
            return False
        run.error = f"{run.read(RUNNING_CELL) or 'start'}: {reason}"
        return True

    def stop(self) -> None:
        kill_tree(self.process)
        self.process.communicate()


def run_notebooks(runs: list[Run], scratch: Path, jobs: int, timeout: float) -> None:
    """Run each notebook and fill in its time and error. No process outlives this call."""
    environment = {**os.environ, **kernel_environment(scratch), "CFLP_NO_PROGRESS": "1"}
    # No startup file of the reader's runs in a kernel, and each job keeps to one core.
    environment |= {"IPYTHONDIR": str(scratch / "ipython"), "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("MPLBACKEND", None)
    waiting, finished_count = runs.copy(), 0
    workers: list[_Worker] = []
    hidden = bool(os.environ.get("CFLP_NO_PROGRESS"))
    try:
        # With disable=None there is a bar on a terminal only. A log gets a line a notebook.
        with tqdm(total=len(runs), unit="notebook", smoothing=0, disable=hidden or None) as bar:
            while waiting or workers:
                while waiting and len(workers) < jobs:
                    workers.append(_Worker(scratch / f"worker{len(waiting)}.log", environment))
                    workers[-1].start(waiting.pop(0))
                time.sleep(0.02)
                for worker in [worker for worker in workers if worker.finished(timeout)]:
                    finished_count += 1
                    name = worker.run.source.name
                    bar.set_postfix_str(name, refresh=False)
                    bar.update()
                    if bar.disable and not hidden:
                        print(f"{finished_count}/{len(runs)} {name}", file=sys.stderr)
                    if waiting and not worker.run.error:
                        worker.start(waiting.pop(0))
                    else:
                        worker.stop()
                        workers.remove(worker)
    finally:
        for worker in workers:
            worker.stop()
