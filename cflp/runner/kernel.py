"""An environment in which the `python3` kernel is this interpreter, with this copy of cflp."""

import json
import os
import sys
from pathlib import Path

from cflp.runner.notebooks import HOME, IN_CHECKOUT


def kernel_environment(scratch: Path) -> dict[str, str]:
    """Write a kernelspec under `scratch`, and return variables that put it before any other."""
    spec = scratch / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    content = {"argv": launch, "display_name": "Python 3 (cflp)", "language": "python"}
    spec.write_text(json.dumps(content), encoding="utf-8")
    first = {"JUPYTER_PATH": scratch} | ({"PYTHONPATH": HOME} if IN_CHECKOUT else {})
    return {
        name: os.pathsep.join(filter(None, [str(path), os.environ.get(name)]))
        for name, path in first.items()
    }
