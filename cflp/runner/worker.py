"""One notebook in one process: `python -m cflp.runner.worker TASK.json`.

The executed notebook and its HTML land beside the task. So does error.txt if it fails, and
cell.txt, which names the running cell in case it hangs.
"""

import json
import logging
import os
import sys
import threading
from pathlib import Path
from typing import Any

import papermill
import psutil
from papermill.engines import NBClientEngine, papermill_engines
from traitlets.config import Config

from cflp.runner.processes import kill_tree
from cflp.runner.site import notebook_html

_ATTEMPTS = 3


def _exit_with_runner() -> None:
    """The runner holds our standard input open. If it is killed outright, the kernel goes too."""
    os.read(0, 1)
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


def main(path: Path) -> int:
    threading.Thread(target=_exit_with_runner, daemon=True).start()
    logging.disable(logging.WARNING)
    folder = path.parent
    try:
        _execute(json.loads(path.read_text(encoding="utf-8")), folder)
        (folder / "body.html").write_text(
            notebook_html(folder / "executed.ipynb"), encoding="utf-8"
        )
    except papermill.PapermillExecutionError as error:
        message = f"{error.ename}: {error.evalue}"
    except Exception as error:
        message = f"{type(error).__name__}: {error}"
    else:
        return 0
    (folder / "error.txt").write_text(message, encoding="utf-8")
    return 1


if __name__ == "__main__":
    raise SystemExit(main(Path(sys.argv[1])))
