import errno
import json
import os
import signal
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from sandbox import GOOD, Sandbox

from cflp._support.files import write_all


@pytest.fixture
def box(tmp_path):
    return Sandbox(tmp_path)


@pytest.fixture
def done(box):
    status, output = box.run()
    assert status == 0, output
    return box


def hang(box):
    """Add a notebook that never ends, and return the file in which its kernel gives its pid."""
    marker = box.root / "pid"
    write = f"import os, pathlib, time; pathlib.Path({str(marker)!r}).write_text(str(os.getpid()))"
    box.add("hangs", f"{write}\ntime.sleep(600)")
    return marker


def gone(marker):
    for _ in range(100):
        try:
            if psutil.Process(int(marker.read_text())).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.1)
    return False


def test_reruns_and_trials_leave_the_committed_files_alone(done, tmp_path):
    before = done.committed()
    assert {"figure_good.png", "figure_good.pdf", "figure_good.csv", "findings.md"} <= set(before)
    stale = tmp_path / "stale" / "kernels" / "python3"
    stale.mkdir(parents=True)
    (stale / "kernel.json").write_text(
        '{"argv": ["false"], "display_name": "", "language": "python"}'
    )
    hostile = os.environ | {"JUPYTER_PATH": str(tmp_path / "stale"), "MPLBACKEND": "Agg"}
    for arguments in ((), ("--quick",), ("go", "-p", "size", "7"), ("--output", "else where")):
        assert done.run(*arguments, env=hostile)[0] == 0
        assert done.committed() == before
    assert "7/10" in (done.root / "build/scratch/figures/figure_good.csv").read_text()
    assert (tmp_path / "else where/figures/figure_good.png").read_bytes() == before[
        "figure_good.png"
    ]
    page = (done.root / "build/site/good.html").read_text(encoding="utf-8")
    assert "data:image/png" in page and "<math" in page and "size = 1" in page
    assert "Small &lt;b&gt;" in (done.root / "build/site/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["godo"], "Did you mean good?"),
        (["-p", "sise", "3"], "Did you mean size?"),
        (["-p", "size", "many"], "like its default"),
        (["-p", "output_dir", "figures"], "set by the runner"),
        (["--quick", "--output", "a checkout"], "committed figures"),
        (["--quick", "--check"], "default parameters"),
        (["--jobs", "0"], "positive"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(box, arguments, message):
    status, output = box.run(*arguments)
    assert status == 2 and message in output and not (box.root / "build").exists()


def test_failures_are_named_and_the_rest_finish(box):
    marker = hang(box)
    box.add("fails", GOOD.replace("figure_good", "figure_bad") + "1 / 0")
    box.add("dies", "import os; os._exit(1)")
    status, output = box.run("--timeout", "30", "--jobs", "2")
    assert status == 1
    assert "fails failed at cell 3 (import cflp): ZeroDivisionError" in output
    assert "dies failed at cell 3" in output
    assert "hangs failed at cell 3" in output and "timed out after 30 s" in output
    assert "figure_good.png" in box.committed() and "figure_bad.png" not in box.committed()
    assert gone(marker)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_the_figures_and_no_kernel(done, stop):
    marker = hang(done)
    done.add("good", GOOD, size=3)
    before = done.committed()
    process = done.start(
        "--jobs", "2", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    while not (marker.exists() and marker.read_text()):
        assert process.poll() is None
        time.sleep(0.1)
    process.send_signal(stop)
    output, _ = process.communicate(timeout=30)
    assert process.returncode != 0 and "Traceback" not in output
    assert gone(marker) and done.committed() == before


def test_a_changed_verdict_fails_until_it_is_accepted(done):
    done.add("good", GOOD, size=7)
    before = done.committed()
    status, output = done.run()
    assert status == 1 and "recorded as 'holds', now 'refuted'" in output
    assert done.committed() == before
    assert done.run("--accept")[0] == 0  # A refuted claim is a result.
    assert json.loads(done.committed()["findings.json"])["findings"][0]["verdict"] == "refuted"


def test_an_answer_that_the_sweeps_contradict_is_not_published(box):
    box.add("good", GOOD.replace("Small <b>", "Theorem 1"), size=7)
    notebook = nbformat.read(path := box.root / "notebooks" / "good.ipynb", 4)
    notebook.cells[0].update(source="**Answer: holds.** It is.", metadata={"tags": ["answer"]})
    nbformat.write(notebook, path)
    status, output = box.run("--accept")
    assert status == 1 and "the answer says 'holds', the sweeps 'refuted'" in output
    assert "findings.md" not in box.committed()


def test_check_names_each_difference(done):
    assert done.run("--check")[0] == 0
    done.add("good", GOOD, size=7)
    (done.root / "figures" / "figure_good.pdf").rename(done.root / "figures" / "old.pdf")
    before = done.committed()
    status, output = done.run("--check")
    assert status == 1 and done.committed() == before
    assert "figure_good.csv, row 3, utility: committed '0.9', computed '0.3'" in output
    assert "verdict: committed 'holds', computed 'refuted'" in output
    assert "figure_good.pdf: not committed" in output and "old.pdf: no longer computed" in output


def test_a_full_disk_replaces_nothing(tmp_path, monkeypatch):
    files = {tmp_path / name: b"old" for name in "abc"}
    write_all(files)
    write = Path.write_bytes

    def fills_up(path, content):
        write(path, content[:1] if ".c." in path.name else content)
        if ".c." in path.name:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fills_up)
    with pytest.raises(OSError, match="No space"):
        write_all(dict.fromkeys(files, b"new"))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files
