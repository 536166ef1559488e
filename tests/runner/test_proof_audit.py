"""--proofs on a tiny project: it accepts a true statement, and each way of cheating fails."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from coq_cache import compiled
from literal import ROOT
from sandbox import GOOD, Sandbox

from cflp.paper.verdicts import coq_record
from cflp.runner import coq
from cflp.runner import proof_audit as audit

STATEMENTS = """(** * A title, which belongs to no definition *)

Require Import Arith.
Definition double n := n + n.
(** The next even number (* a comment may say Admitted *). *)
Definition after n := double n + 2.

(** Doubling steps by two. *)
Definition step : Prop := forall n, double (S n) = after n.
"""
LEMMAS = """From CFLP Require Import Statements.
Require Import Arith.
Lemma step_holds : step.
Proof. intro n. unfold after, double. ring. Qed.
"""
THEOREMS = """From CFLP Require Statements Lemmas.
Theorem step : Statements.step.
Proof. exact Lemmas.step_holds. Qed.
"""
PROOF = "Proof. intro n. unfold after, double. ring. Qed."


@pytest.fixture
def project(tmp_path):
    if not coq.available():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Coq is not on PATH")
    folder = tmp_path / "my proofs"
    folder.mkdir()
    texts = {"Statements.v": STATEMENTS, "Lemmas.v": LEMMAS, "Theorems.v": THEOREMS}
    for name, text in texts.items():
        (folder / name).write_text(text)
    return folder


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_true_statement_is_recorded_the_same_on_any_checkout(project):
    assert audit.main(project) == 0
    record = (project / "checked.json").read_bytes()
    assert coq_record.load(project).statements == {
        "step": {
            "text": STATEMENTS.split("\n\n")[-1].strip(),
            "uses": ["double", "after"],
            "axioms": [],
        }
    }
    assert {path.suffix for path in project.iterdir()} == {".v", ".json"}
    for path in project.glob("*.v"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert coq_record.load(project).state == "fresh"
    assert audit.check(coq_record.sources(project)) == record
    (project / "Another.v").write_text("")
    assert coq_record.load(project) == coq_record.Checked("stale")


def test_the_axioms_of_the_reals_are_allowed_by_their_full_names(project):
    (project / "Statements.v").write_text(
        "Require Import Rbase.\nDefinition step : Prop := (0 < 1)%R.\n"
    )
    (project / "Lemmas.v").write_text("Require Import Rbase.\nDefinition step_holds := Rlt_0_1.\n")
    assert audit.main(project) == 0
    assert (
        "Coq.Reals.ClassicalDedekindReals.sig_forall_dec"
        in (coq_record.load(project).statements["step"]["axioms"])
    )


def cheat(declaration, term="cheat"):
    by_it = f"Lemma step_holds : step.\nProof. destruct ({term}). Qed."
    return "Lemmas.v", f"Lemma step_holds : step.\n{PROOF}", f"{declaration}\n{by_it}"


FAULTS = {
    "admitted": ("Lemmas.v", PROOF, "Admitted.", "step assumes: CFLP.Lemmas.step_holds"),
    "admitted, unused": ("Lemmas.v", PROOF, f"{PROOF}\nLemma f : False. Admitted.", "line 5: Adm"),
    "off by one": ("Statements.v", "double n + 2", "double n + 3", "Lemmas.v does not compile"),
    "new axiom": (*cheat("Axiom cheat : False."), "step assumes: CFLP.Lemmas.cheat"),
    "hypothesis": (*cheat("Hypothesis cheat : False."), "step assumes: CFLP.Lemmas.cheat"),
    "axiom under a trusted name": (
        *cheat(
            "Module ClassicalDedekindReals. Axiom sig_not_dec : False. End ClassicalDedekindReals.",
            "ClassicalDedekindReals.sig_not_dec",
        ),
        "step assumes: CFLP.Lemmas.ClassicalDedekindReals.sig_not_dec",
    ),
    "another library axiom": (
        "Lemmas.v",
        PROOF,
        "Require Classical_Prop. Proof. pose proof (Classical_Prop.classic True) as [_|_]; "
        "intro n; unfold after, double; ring. Qed.",
        "step assumes: Coq.Logic.Classical_Prop.classic",
    ),
    "no guard check": (
        *cheat("Unset Guard Checking. Fixpoint cheat (n : nat) : False := cheat n.", "cheat 0"),
        "is assumed to be guarded",
    ),
    "no positivity check": (
        *cheat(
            "Unset Positivity Checking. Inductive bad := wrap : (bad -> False) -> bad.\n"
            "Definition no (b : bad) := let (f) := b in f b.",
            "no (wrap no)",
        ),
        "is assumed to be positive",
    ),
    "no universe check": (
        "Lemmas.v",
        "Lemma step_",
        "Unset Universe Checking. Lemma step_",
        "unsafe",
    ),
    "another type": (
        "Theorems.v",
        "Statements.step.\nProof. exact Lemmas.step_holds.",
        "False -> Statements.step.\nProof. intros [].",
        'expected to have type "Statements.step"',
    ),
    "no theorem": (
        "Statements.v",
        "(** Doubling",
        "Definition more : Prop := False.\n(** Doubling",
        "more has no theorem",
    ),
    "a statement without its type": (
        "Statements.v",
        "(** Doubling",
        "Definition more := 1 = 2.\n(** Doubling",
        "more must be written",
    ),
    "a name defined again in a module": (
        "Statements.v",
        "= after n.\n",
        "= after n.\nModule Other.\nDefinition step : Prop := False.\nEnd Other.\n",
        "line 10: Module is not allowed in this file",
    ),
    "a definition that is undone": (
        "Statements.v",
        "= after n.\n",
        "= after n.\nFail\nDefinition step : Prop := False.\n",
        "Fail is not allowed",
    ),
    "a definition inside a string": (
        "Statements.v",
        "= after n.\n",
        '= after n.\nRequire Import String.\nDefinition s := ".\nDefinition two := 3.\n"%string.',
        "a string is not allowed",
    ),
    "a notation": (
        "Statements.v",
        "(** Doubling",
        "Notation False := True.\n(** Doubling",
        "Notation is not allowed",
    ),
    "a cycle": (
        "Lemmas.v",
        "Import Statements",
        "Import Statements Theorems",
        "require each other",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_fails_and_withdraws_the_record(project, capsys, fault):
    name, old, new, message = FAULTS[fault]
    edit(project / name, old, new)
    forged = {"sources": coq_record.digest(coq_record.sources(project)), "statements": {}}
    (project / "checked.json").write_text(
        json.dumps(forged | {"format_version": 1, "definitions": {}})
    )
    assert coq_record.load(project).state == "fresh"
    assert audit.main(project) == 1
    assert message in " ".join(capsys.readouterr().err.split())
    assert coq_record.load(project).state == "missing"


def add_plane(project, statement="Definition twice : Prop := double 1 = 2."):
    """A second part, whose lemma lies in a subfolder."""
    (project / "plane").mkdir()
    (project / "PlaneStatements.v").write_text(f"From CFLP Require Export Statements.\n{statement}")
    (project / "plane" / "Twice.v").write_text(
        "From CFLP Require Import PlaneStatements.\nLemma holds : twice. Proof. easy. Qed."
    )
    (project / "PlaneTheorems.v").write_text(
        "From CFLP Require PlaneStatements Twice.\n"
        "Theorem twice : PlaneStatements.twice. Proof. exact Twice.holds. Qed."
    )


def test_a_second_part_and_its_subfolders_come_under_the_same_audit(project, capsys):
    add_plane(project)
    assert audit.main(project) == 0
    assert list(coq_record.load(project).statements) == ["step", "twice"]
    assert coq_record.load(project).statements["twice"]["uses"] == ["double"]
    edit(project / "plane" / "Twice.v", "Proof. easy. Qed.", "Admitted.")
    assert coq_record.load(project).state == "stale"
    assert audit.main(project) == 1
    assert "twice assumes: CFLP.plane.Twice.holds" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("opening", "message"),
    [
        ("Definition double n := 2 * n.", "double is defined twice"),
        ("From CFLP Require Import Lemmas.", "PlaneStatements.v may not require Lemmas.v"),
    ],
)
def test_a_second_part_cannot_change_what_a_name_means(project, capsys, opening, message):
    add_plane(project, f"{opening}\nDefinition twice : Prop := double 1 = 2.")
    assert audit.main(project) == 1
    assert message in capsys.readouterr().err


def test_hidden_files_are_no_sources(tmp_path):
    (tmp_path / "Statements.v").write_text(STATEMENTS)
    (tmp_path / "._Statements.v").write_bytes(b"\x00\x05\x16\x07\xff")
    (tmp_path / ".ipynb_checkpoints").mkdir()
    (tmp_path / ".ipynb_checkpoints" / "Statements-checkpoint.v").write_text("")
    if sys.platform != "win32":
        (tmp_path / ".#Statements.v").symlink_to("someone@editing.123")
    assert coq_record.sources(tmp_path) == {"Statements.v": STATEMENTS.encode()}


#: Shell scripts that stand in for coqc, and what the user must be told.
OTHER_COQS = {
    "no library": ('[ "$1" = --version ] && exec "$REAL" "$@"; exit 1', "does not work"),
    "cannot start": ("echo no libgmp >&2; exit 127", "no libgmp"),
    "another major version": ("echo The Rocq Prover, version 9.0.0", "This is Coq 9.0"),
    "a release that refuses a proof": (
        'case "$*" in --version) echo version 8.20.1;; *Lemmas.v) exit 1;; *) "$REAL" "$@";; esac',
        "Coq 8.20, which may be the cause",
    ),
}


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
@pytest.mark.parametrize("other", OTHER_COQS)
def test_a_coq_that_cannot_judge_leaves_the_record(project, tmp_path, monkeypatch, capsys, other):
    script, message = OTHER_COQS[other]
    (tmp_path / "coqc").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "coqc").chmod(0o755)
    monkeypatch.setenv("REAL", shutil.which("coqc"))
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    (project / "checked.json").write_text("the record")
    assert audit.main(project) == 2
    assert message in capsys.readouterr().err
    assert (project / "checked.json").read_text() == "the record"


def test_the_tests_cache_compiles_once_and_only_what_is_needed(project, tmp_path):
    edit(project / "Theorems.v", "exact", "nonsense")
    first = compiled("Lemmas", sources=project, cache=tmp_path / "cache")
    made = {path.name: path.stat().st_mtime_ns for path in first.glob("*.vo")}
    assert set(made) == {"Statements.vo", "Lemmas.vo"}
    again = compiled("Lemmas", sources=project, cache=tmp_path / "cache")
    assert {path.name: path.stat().st_mtime_ns for path in again.glob("*.vo")} == made
    edit(project / "Statements.v", "+ 2", "+ 3")
    with pytest.raises(coq.CoqError, match=r"Lemmas\.v"):
        compiled("Lemmas", sources=project, cache=tmp_path / "cache")


def test_without_coq_or_any_package_it_says_how_to_install_coq_and_keeps_the_record():
    before = coq_record.load()
    done = subprocess.run(
        [sys.executable, "-S", ROOT / "run_all.py", "--proofs"],
        env=os.environ | {"PATH": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "apt-get install" in done.stderr
    assert coq_record.load() == before


def test_a_run_shows_the_label_only_while_the_record_is_fresh(project, tmp_path):
    box = Sandbox(tmp_path)
    box.add("good", GOOD.replace('"replay")))', '"replay")), proved="step")'))
    folder = project.rename(box.root / "proofs")

    def run(*arguments):
        status, output = box.run(*arguments)
        assert status == 0, output
        names = ("docs/findings.md", "build/site/index.html", "build/site/good.html")
        pages = [(box.root / name).read_text(encoding="utf-8") for name in names]
        saved = json.loads((box.root / "build/site/run.json").read_text())["proofs"]
        proof = json.loads(box.committed()["findings.json"])["findings"][0]["proof"]
        return proof, ["roved for all n" in page for page in pages], saved["rechecked"]

    assert run("--with-proofs") == ("step", [True] * 3, True)
    edit(folder / "Statements.v", "+ 2", "+ 3")
    assert run() == (None, [False] * 3, False)
    status, output = box.run("--with-proofs")
    assert status == 1 and "NOT checked" in output
