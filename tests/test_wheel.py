"""The built wheel works away from the checkout."""

import json
import os
import subprocess
import sys
import zipfile

import pytest
from literal import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")

    def cflp(*arguments):
        command = [sys.executable, "-m", "cflp", *arguments]
        environment = os.environ | {"PYTHONPATH": str(folder / "site")}
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

    return cflp


def test_reproduce_runs_the_shipped_notebooks(installed, tmp_path):
    assert "--output" in installed("reproduce").stderr
    done = installed("reproduce", "theorem_06", "beyond_3", "--output", tmp_path)
    assert done.returncode == 0, done.stdout
    findings = json.loads((tmp_path / "figures/findings.json").read_text(encoding="utf-8"))[
        "findings"
    ]
    assert {finding["notebook"] for finding in findings} == {"theorem_06_all_in_one"}
    assert "data:image/png" in (tmp_path / "site/beyond_3_your_data.html").read_text(
        encoding="utf-8"
    )


def test_the_notebooks_are_copied_out_and_never_over_a_readers_work(installed, tmp_path):
    assert installed("notebooks", tmp_path).returncode == 0
    assert sorted(os.listdir(tmp_path)) == sorted(p.name for p in ROOT.glob("notebooks/*.ipynb"))
    (tmp_path / "00_start.ipynb").write_text("mine")
    assert installed("notebooks", tmp_path).returncode == 2
    assert (tmp_path / "00_start.ipynb").read_text() == "mine"
