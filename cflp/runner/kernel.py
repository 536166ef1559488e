"""An environment in which the `python3` kernel is this interpreter, with this copy of cflp."""

import json
import os
import sys
from pathlib import Path

from cflp._support.machine import HOME, IN_CHECKOUT


def skip_address_grammar() -> None:
    """Keep jsonschema from building its optional parser of web addresses, which we never use.

    Call this before importing nbformat. It saves each process about two seconds of three.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def put_first(**folders: Path) -> dict[str, str]:
    """These search-path variables, each with its folder before what it holds already."""
    return {
        name: os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
        for name, folder in folders.items()
    }


def kernel_environment(scratch: Path) -> dict[str, str]:
    """Write a kernelspec under `scratch`, and return variables that put it before any other."""
    spec = scratch / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    content = {"argv": launch, "display_name": "Python 3 (cflp)", "language": "python"}
    spec.write_text(json.dumps(content), encoding="utf-8")
    return put_first(JUPYTER_PATH=scratch) | (put_first(PYTHONPATH=HOME) if IN_CHECKOUT else {})
