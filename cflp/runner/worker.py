"""One job: `python -m cflp.runner.worker RUNNER_PID`, with a task on each line of its input.

A task's folder receives the executed notebook and its HTML, and then an empty file, `passed`.
cell.txt names the running cell, in case it hangs. A failure leaves error.txt and ends the worker.
"""

import contextlib
import json
import logging
import os
import sys
import threading
import time
from pathlib import Path
from typing import Any

import psutil

from cflp.runner.kernel import skip_address_grammar
from cflp.runner.processes import kill_tree

skip_address_grammar()

import papermill  # noqa: E402
from papermill.engines import NBClientEngine, papermill_engines  # noqa: E402
from traitlets.config import Config  # noqa: E402

from cflp.runner.report.markup import notebook_html  # noqa: E402

_ATTEMPTS = 3


def _exit_with_runner(pid: int) -> None:
    """If the runner is killed outright, this process and its kernel go too."""
    with contextlib.suppress(psutil.Error):
        runner = psutil.Process(pid)
        while runner.is_running() and runner.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    kill_tree(psutil.Process())


def _execute(task: dict[str, Any], folder: Path) -> None:
    class Engine(NBClientEngine):
        @classmethod
        def execute_managed_notebook(cls, nb_man: Any, *args: Any, **kwargs: Any) -> Any:
            start = nb_man.cell_start

            def cell_start(cell: Any, index: int, **more: Any) -> None:
                if cell.cell_type == "code":
                    before = nb_man.nb.cells[: index + 1]
                    number = sum("injected-parameters" not in c.metadata["tags"] for c in before)
                    line = cell.source.partition("\n")[0][:70]
                    (folder / "cell.txt").write_text(f"cell {number} ({line})", encoding="utf-8")
                start(cell, index, **more)

            nb_man.cell_start = cell_start
            return super().execute_managed_notebook(nb_man, *args, **kwargs)

    papermill_engines.register("cflp", Engine)
    config = Config()
    if os.name == "posix":  # No ports to clash on. A relative path stays within the length limit.
        config.KernelManager.update({"transport": "ipc", "ip": "kernel"})
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            papermill.execute_notebook(
                Path(task["source"]),
                Path("executed.ipynb"),
                task["parameters"],
                engine_name="cflp",
                kernel_name="python3",
                progress_bar=False,
                request_save_on_cell_execute=False,
                config=config,
            )
            return
        except RuntimeError:
            if attempt == _ATTEMPTS or (folder / "cell.txt").exists():  # Retry only a failed start.
                raise


def main(runner: int) -> int:
    threading.Thread(target=_exit_with_runner, args=[runner], daemon=True).start()
    logging.disable(logging.WARNING)
    for task in map(json.loads, sys.stdin):
        os.chdir(folder := Path(task["folder"]))
        try:
            _execute(task, folder)
            body = notebook_html(folder / "executed.ipynb")
            (folder / "body.html").write_text(body, encoding="utf-8")
        except papermill.PapermillExecutionError as error:
            message = f"{error.ename}: {error.evalue}"
        except Exception as error:
            message = f"{type(error).__name__}: {error}"
        else:
            (folder / "passed").touch()
            continue
        (folder / "error.txt").write_text(message, encoding="utf-8")
        return 1
    return 0


if __name__ == "__main__":
    raise SystemExit(main(int(sys.argv[1])))
