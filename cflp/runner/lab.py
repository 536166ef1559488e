"""JupyterLab on the notebooks: loopback only, with a fresh token."""

import argparse
import json
import os
import secrets
import socket
import tempfile
from pathlib import Path

from jupyterlab.labapp import LabApp

from cflp._support.machine import HOME
from cflp.runner.kernel import kernel_environment, put_first

#: Defaults, which a reader's own settings override.
_SETTINGS = {
    # With ipykernel 7, sliders then answer in a thread of their own while later cells still run.
    # JupyterLab leaves this off because pyplot is not thread-safe. Our figures draw under a lock.
    "@jupyterlab/apputils-extension:kernels-settings": {"commsOverSubshells": "perCommTarget"},
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false"},
}


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def open_lab(lab_flags: list[str]) -> int:
    """Serve until Ctrl-C. `lab_flags` are JupyterLab's own, such as --no-browser."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--port", default=_free_port())  # The printed address needs it.
    chosen, other_flags = parser.parse_known_args(lab_flags)
    token, page = secrets.token_hex(24), "/lab/tree/notebooks/00_start.ipynb"
    flags = [
        "--ip=127.0.0.1",
        f"--port={chosen.port}",
        "--ServerApp.port_retries=0",
        f"--IdentityProvider.token={token}",
        f"--ServerApp.root_dir={HOME}",  # The notebooks link to ../docs.
        f"--FileContentsManager.preferred_dir={HOME / 'notebooks'}",
        f"--LabApp.default_url={page}",
        "--LabApp.news_url=None",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--allow-root")
    with tempfile.TemporaryDirectory(prefix="cflp-") as scratch:
        os.environ.update(kernel_environment(Path(scratch)))
        defaults = Path(scratch, "labconfig", "default_setting_overrides.json")
        defaults.parent.mkdir()
        defaults.write_text(json.dumps(_SETTINGS), encoding="utf-8")
        os.environ.update(put_first(JUPYTER_CONFIG_PATH=Path(scratch)))
        print(f"JupyterLab: http://127.0.0.1:{chosen.port}{page}?token={token}", flush=True)
        # The server runs in this process, so the token is on no command line.
        LabApp.launch_instance([*flags, *other_flags])
    return 0
