"""run_all.py on a bare interpreter, with a tiny project whose one dependency is a local wheel."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml
from literal import ROOT
from sandbox import CHECKOUT

import bootstrap
from cflp.runner.command import main

BACKEND = """
import shutil
def build_editable(folder, config_settings=None, metadata_directory=None):
    shutil.copy("wheels/tiny-1-py3-none-any.whl", folder)
    return "tiny-1-py3-none-any.whl"
"""
PROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
[project]
name = "tiny"
version = "1"
dependencies = ["helper>=1"]
optional-dependencies = {test = ["pytest>=1"]}
"""


def wheel(folder, name, files, extra=""):
    info = f"{name}-1.dist-info"
    files = files | {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n{extra}",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{path},,\n" for path in [*files, f"{info}/RECORD"])
    with zipfile.ZipFile(folder / f"{name}-1-py3-none-any.whl", "w") as archive:
        for path, content in files.items():
            archive.writestr(path, content)


@pytest.fixture
def project(tmp_path):
    root = tmp_path / CHECKOUT
    shutil.copytree(ROOT / "cflp", root / "cflp")
    for name in ("run_all.py", "bootstrap.py"):
        shutil.copy(ROOT / name, root)
    for name, content in {
        "pyproject.toml": PROJECT,
        "backend.py": BACKEND,
        "constraints.txt": "",
    }.items():
        (root / name).write_text(content)
    (wheels := root / "wheels").mkdir()
    wheel(wheels, "helper", {"helper/__init__.py": ""})
    wheel(wheels, "pytest", {"pytest.py": "import helper, sys; print('tests ran in', sys.prefix)"})
    requirements = "Requires-Dist: helper\nProvides-Extra: test\nRequires-Dist: pytest\n"
    wheel(wheels, "tiny", {"_cflp.pth": str(root)}, requirements)  # As hatchling writes it.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    return root


def run(root, environment="bare"):
    offline = {
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": (root / "wheels").as_uri(),
        "PIP_CONFIG_FILE": os.devnull,
        "LC_ALL": "C",  # Python 3.11 then reads a .pth file as ASCII.
    }
    command = [root.parent / environment / "bin" / "python", root / "run_all.py", "--tests"]
    done = subprocess.run(
        command, env=os.environ | offline, capture_output=True, text=True, check=False
    )
    return done.stdout + done.stderr


def test_it_builds_reuses_and_mends_the_environment(project):
    venv, ran = project / ".venv", f"tests ran in {project / '.venv'}"
    (venv / "bin").mkdir(parents=True)  # An attempt that stopped at once.
    first = run(project)
    assert "missing helper, pytest" in first and "Installing" in first and ran in first
    assert not list((project.parent / "bare").rglob("helper*"))
    assert "Installing" not in (second := run(project)) and ran in second

    code = "import bootstrap, sys; sys.exit(not bootstrap.VENV.samefile(sys.prefix))"
    finds_checkout = [venv / "bin" / "python", "-I", "-c", code]
    assert subprocess.call(finds_checkout, env=os.environ | {"LC_ALL": "C"}) == 0

    shutil.rmtree(next(venv.glob("lib/*/site-packages/helper")))
    assert ran in run(project)
    (venv / "cflp-unfinished").touch()
    assert "Installing" in (third := run(project)) and ran in third

    venv.rename(project.parent / "own")
    assert run(project, "own").strip() == f"tests ran in {project.parent / 'own'}"
    assert not venv.exists()


def test_a_failed_install_says_so_and_the_next_run_recovers(project):
    helper = project / "wheels" / "helper-1-py3-none-any.whl"
    helper.rename(project / "away")
    assert "pip could not install" in (output := run(project)) and "Traceback" not in output
    (project / "away").rename(helper)
    assert "tests ran" in run(project)


def test_first_runs_at_once_share_one_install(project):
    with ThreadPoolExecutor(3) as pool:
        outputs = list(pool.map(run, [project] * 3))
    assert all("tests ran" in output for output in outputs), outputs
    assert sum("Installing" in output for output in outputs) == 1


def test_a_read_only_checkout_is_called_that(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(os, "access", lambda *_: False)  # File modes would not stop root.
    monkeypatch.setattr(bootstrap, "missing", lambda _: ["numpy"])
    monkeypatch.setattr(bootstrap, "PYTHON", tmp_path / "none")
    with pytest.raises(OSError, match=r"(?s)is read-only.*pip install -c"):
        bootstrap.interpreter([])
    assert main(["reproduce"]) == 2
    assert "read-only: name a folder for the results" in capsys.readouterr().err


def test_conda_installs_the_checkout_with_the_pins():
    *packages, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert packages[0].startswith("python" + project["requires-python"])
    assert pip == {"pip": [f"--constraint {bootstrap.PINS.name}", "--editable ."]}
