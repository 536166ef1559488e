"""A process that runs notebooks through papermill, one after another.

It starts as `python -m cflp.runner.worker RUNNER_PID`. Each line of its input is a task in JSON: a
notebook's `folder` and its `parameters`. `processes` names the files that it reads and writes in
that folder. It ends at the first failure.
"""

import contextlib
import itertools
import json
import logging
import os
import sys
import threading
import time
from collections.abc import Mapping
from pathlib import Path

import psutil

from cflp.runner import processes
from cflp.runner.kernel import skip_address_grammar
from cflp.runner.notebooks import Parameters

skip_address_grammar()

import papermill  # noqa: E402
from nbformat import NotebookNode  # noqa: E402
from traitlets.config import Config  # noqa: E402

from cflp.runner.report.markup import is_injected, notebook_html  # noqa: E402

#: A kernel can fail to start because another has just taken its port.
_ATTEMPTS_TO_START = 3


class EarlyExit(Exception):
    """A cell ended the notebook, which papermill would count as a success."""


def _exit_with_runner(pid: int) -> None:
    """If the runner is killed outright, this process and its kernel go too."""
    with contextlib.suppress(psutil.Error):
        runner = psutil.Process(pid)
        while runner.is_running() and runner.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    processes.kill_tree(psutil.Process())


def _refuse_exit(cell: NotebookNode, cell_index: int, execute_reply: Mapping[str, dict]) -> None:
    for output in cell.outputs:
        if output.get("ename") == "SystemExit":
            raise EarlyExit(f"sys.exit({output.evalue}) would skip the rest of the notebook")
    requests = execute_reply["content"].get("payload", ())
    if any(request["source"] == "ask_exit" for request in requests):
        raise EarlyExit("exit() or quit() would stop the kernel")


def _execute(parameters: Parameters) -> None:
    """Run the notebook in the current folder."""
    running_cell, cell_numbers = Path(processes.RUNNING_CELL), itertools.count(1)

    def record_cell(cell: NotebookNode, cell_index: int) -> None:
        if not is_injected(cell):
            first_line = cell.source.partition("\n")[0][:70]
            running_cell.write_text(f"cell {next(cell_numbers)} ({first_line})", encoding="utf-8")

    config = Config()
    if os.name == "posix":  # No ports to clash on. A relative path stays within the length limit.
        config.KernelManager.update({"transport": "ipc", "ip": "kernel"})
    for attempt in range(1, _ATTEMPTS_TO_START + 1):
        try:
            papermill.execute_notebook(
                processes.SOURCE,
                processes.EXECUTED,
                parameters,
                kernel_name="python3",
                progress_bar=False,
                request_save_on_cell_execute=False,
                shutdown_kernel="immediate",  # An orderly exit is a fifth of a short notebook.
                config=config,
                on_cell_start=record_cell,
                on_cell_executed=_refuse_exit,
            )
            return
        except RuntimeError:
            if running_cell.exists() or attempt == _ATTEMPTS_TO_START:
                raise


def main(runner_pid: int) -> None:
    threading.Thread(target=_exit_with_runner, args=[runner_pid], daemon=True).start()
    logging.disable(logging.WARNING)
    try:
        for task in map(json.loads, sys.stdin):
            os.chdir(task["folder"])
            _execute(task["parameters"])
            body = notebook_html(Path(processes.EXECUTED))
            Path(processes.BODY).write_text(body, encoding="utf-8")
            Path(processes.PASSED).touch()
    except papermill.PapermillExecutionError as error:
        Path(processes.ERROR).write_text(f"{error.ename}: {error.evalue}", encoding="utf-8")
    except Exception as error:
        Path(processes.ERROR).write_text(f"{type(error).__name__}: {error}", encoding="utf-8")


if __name__ == "__main__":
    main(int(sys.argv[1]))
