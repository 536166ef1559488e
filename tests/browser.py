"""Chromium, and JupyterLab started as a reader starts it."""

import os
import shutil
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

import pytest
from literal import ROOT
from playwright.sync_api import sync_playwright

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        page = browser.new_page(viewport={"width": 1300, "height": 1400})
        page.set_default_timeout(120_000)
        yield page
        browser.close()


@contextmanager
def lab(folder):
    """Serve a copy of the checkout, since JupyterLab saves as it goes. Yields its address."""
    for name in ("cflp", "notebooks"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("run_all.py", "bootstrap.py", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    private = {name: str(folder / name) for name in homes}
    command = [
        sys.executable,
        folder / "run_all.py",
        "--lab",
        "--no-browser",
        "--expose-app-in-browser",
    ]
    command.append("--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
    command.append("--LabApp.extension_manager=readonly")
    with subprocess.Popen(
        command, env=os.environ | private, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            address = server.stdout.readline().split()[-1]
            for _ in range(600):
                try:
                    DIRECT.open(address.partition("/lab")[0] + "/api").close()
                    break
                except OSError:
                    time.sleep(0.1)
            yield address
        finally:
            server.terminate()


def run_all_cells(page, address):
    page.goto(address + "&reset")
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => true)")
