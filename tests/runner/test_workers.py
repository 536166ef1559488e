"""How notebooks get their parameters and their processes."""

import json
from pathlib import Path

import pytest
from sandbox import Sandbox

from cflp.runner import notebooks
from cflp.runner.processes import Run, run_notebooks

SOURCE = notebooks.Source(Path("own.ipynb"), "", {"file": "", "column": "km"}, {})


def given(name, typed):
    return notebooks.parameters([SOURCE], [(name, typed)], quick=False)["own"][name]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("mile", "mile"),
        ('"mile post"', "mile post"),
        ("'mile'", "mile"),
        ('"\\u00e9"', "é"),
        ("2", "2"),
        ('5"', '5"'),
        ('""', ""),
    ],
)
def test_a_string_may_be_quoted(typed, meant):
    assert given("column", typed) == meant


def test_a_file_is_found_from_the_readers_folder_or_refused_at_once(tmp_path, monkeypatch):
    (path := tmp_path / "my data.csv").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    for typed in (path.name, json.dumps(path.name), str(path), f"~/{path.name}"):
        assert (
            Path(given("file", typed)).samefile(path) and Path(given("file", typed)).is_absolute()
        )
    assert given("file", "") == ""
    with pytest.raises(ValueError, match=r"no file .*other\.csv"):
        given("file", "other.csv")


def test_a_worker_is_kept_until_a_failure_and_every_kernel_is_fresh(tmp_path, monkeypatch, capsys):
    box = Sandbox(tmp_path)
    code = "import os, sys\nassert not hasattr(sys, 'mark')\nsys.mark = 1\n"
    code += "with open('pids', 'w') as out: print(os.getppid(), os.getpid(), file=out)\n"
    for name in "abc":
        box.add(name, code + ("1 / 0" if name == "b" else ""))
    sources = notebooks.find(box.root / "notebooks")[:3]
    runs = [Run(source, {}, tmp_path / source.name) for source in sources]
    monkeypatch.delenv("CFLP_NO_PROGRESS")
    run_notebooks(runs, tmp_path, jobs=1, timeout=200)
    assert runs[0].error == runs[2].error == "" and "ZeroDivision" in runs[1].error
    workers, kernels = zip(*(run.read("pids").split() for run in runs), strict=True)
    assert workers[0] == workers[1] != workers[2] and len(set(kernels)) == 3
    assert capsys.readouterr().err == "1/3 a\n2/3 b\n3/3 c\n"  # A log gets no bar.


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (["import sys; sys.exit()", "skipped = True"], "sys.exit()"),
        (["raise SystemExit(0)\nskipped = True"], "sys.exit(0)"),
        (["%%capture\nraise SystemExit\nskipped = True"], "sys.exit()"),
        (["exit()", "skipped = True"], "exit() or quit()"),
        (["quit(keep_kernel=True)"], "exit() or quit()"),
        (["import os; os._exit(0)"], "Kernel died"),
        (["raise KeyboardInterrupt"], "KeyboardInterrupt"),
        (["class Stop(Exception):\n    _render_traceback_ = list\nraise Stop"], "Stop"),
    ],
)
def test_a_notebook_that_ends_early_fails(tmp_path, cells, reason):
    box = Sandbox(tmp_path)
    box.add("early", *cells)
    run = Run(notebooks.find(box.root / "notebooks")[0], {}, tmp_path / "run")
    run_notebooks([run], tmp_path, jobs=1, timeout=200)
    assert run.error.startswith("cell 3 ") and reason in run.error.partition("): ")[2]


def test_a_malformed_caption_is_refused(tmp_path):
    box = Sandbox(tmp_path)
    box.add("good", captions={"figure_good": "A bare caption."})
    with pytest.raises(ValueError, match=r"good\.ipynb: cflp\.figures must map"):
        notebooks.find(box.root / "notebooks")
