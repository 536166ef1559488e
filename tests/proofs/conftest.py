"""Asking Coq: these tests compare the definitions that the proofs are about with the package."""

import json
import os
import re
import subprocess
from fractions import Fraction

import pytest
from coq_cache import compiled

from cflp.runner import coq

PRELUDE = """\
From Coq Require QArith.
Open Scope nat_scope.
Set Printing Width 1000000.
Set Printing Depth 1000000.
Inductive exact := Exact (numerator : BinNums.Z) (denominator : BinNums.positive).
Definition exactly q := Exact (QArith_base.Qnum q) (QArith_base.Qden q).
"""


@pytest.fixture(scope="session")
def ask(tmp_path_factory):
    """Run some commands after loading one file of the proofs, and return what they print."""
    if not coq.available():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Coq is not on PATH")

    def run(commands, loading="Computable"):
        library = compiled(loading)
        script = tmp_path_factory.mktemp("coq") / "Questions.v"
        opening = f"From {coq.LIBRARY} Require Import {loading}.\n{PRELUDE}"
        script.write_text(opening + "\n".join(commands) + "\n", encoding="utf-8")
        command = ["coqc", "-q", "-noglob", "-Q", library, coq.LIBRARY, script]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def _term(value):
    return str(value) if isinstance(value, int) else f"[{'; '.join(map(_term, value))}]"


def _value(printed):
    """Coq's lists and tuples both become lists, and `exactly q` becomes a Fraction."""
    printed = re.sub(r"Exact (\d+) (\d+)", r'{"ratio": "\1/\2"}', printed)
    as_json = printed.translate(str.maketrans("(;)", "[,]"))
    return json.loads(as_json, object_hook=lambda found: Fraction(found["ratio"]))


@pytest.fixture(scope="session")
def evaluate(ask):
    """In one run of Coq, apply each named (function, cases) to each of its tuples of arguments."""

    def run(loading="Computable", **questions):
        commands = []
        for name, (function, cases) in questions.items():
            assert cases, f"{name} has no cases"
            calls = "; ".join(f"ask_{name} {' '.join(map(_term, case))}" for case in cases)
            commands += [f"Definition ask_{name} := {function}.", f"Compute [{calls}]."]
        answers = re.findall(r"^ +=\s(.*?)^ +: ", ask(commands, loading), re.M | re.S)
        return dict(zip(questions, map(_value, answers), strict=True))

    return run
