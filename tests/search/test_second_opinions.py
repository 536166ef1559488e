import subprocess
import sys
from fractions import Fraction as F

import literal
import pytest

from cflp import welfare_bound
from cflp.search import smt
from cflp.search.linear_programmes import ratio_by_lp


def test_z3s_instability_replays():
    assert len(smt.find_instability((2, 4), 5, (2, 2)).welfares) > 1


def test_z3_finds_an_instance_above_too_low_a_ratio():
    game = smt.exceeds_ratio((1, 5), 6, (2, 2), F(133, 100))
    assert welfare_bound(game.agents, (2, 2)) > F(133, 100) * game.welfares()[0]


def test_z3_catches_a_broken_construction(monkeypatch):
    utility = smt._Query.utility

    def one_more_seat(self, agent, facility, distances, picks, capacity):
        return utility(self, agent, facility, distances, picks, capacity + 1)

    assert smt.construction_fails(4, (2, 1)) is None
    monkeypatch.setattr(smt._Query, "utility", one_more_seat)
    assert len(smt.construction_fails(4, (2, 1))) == 4


def test_linear_programmes_refuse_what_they_cannot_do():
    with pytest.raises(ValueError, match="limit"):
        ratio_by_lp((1, 500), 500, (2, 2))
    with pytest.raises(ValueError, match="not equilibrium stable"):
        ratio_by_lp((2, 4), 5, (2, 2))


INTERRUPTED = """
import os, signal, threading
from cflp.search import smt
signal.signal(signal.SIGINT, signal.default_int_handler)
for delay in (0.02, 0.05, 0.1, 1.5):  # While the formula is built, and during the search.
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        smt.construction_fails(14, [4, 4, 4], timeout=3600)
    except KeyboardInterrupt:
        print("stopped")
print(smt.construction_fails(3, [1, 1]))
"""


def test_ctrl_c_stops_z3_and_is_no_verdict():
    command = [sys.executable, "-c", INTERRUPTED]
    done = subprocess.run(command, cwd=literal.ROOT, capture_output=True, text=True, timeout=200)
    assert (done.stdout.split(), done.stderr) == (["stopped"] * 4 + ["None"], "")
