import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from scipy import stats

from cflp import Percentile, simulate
from cflp._support import executors
from cflp.paper import checks, printed, settings
from cflp.paper.sweeps import sweep


@contextmanager
def dask_on_loopback():
    from distributed import Client, LocalCluster

    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
    }
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        yield client.get_executor(pure=False)


def work(executor):
    setting = Percentile([0.2, 0.8]), stats.beta(5, 5), 10, [3, 3]
    wide = settings.placed(settings.capacities(7), settings.wide_gap, "wide gap")
    ratios = sweep(
        wide.where(printed.theorem_3, "ES"), checks.ratio, printed.theorem_4, executor=executor
    )
    stable = sweep(wide.up_to(5), checks.stability_by_z3, printed.theorem_3, executor=executor)
    return (
        simulate(*setting, samples=20_000, executor=executor),
        simulate(*setting, samples=150, against="optimum", executor=executor),
        ratios,
        [(case, comparison.computed) for case, comparison in stable.results],
    )


@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(1),
        lambda: ThreadPoolExecutor(3),
        lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
        dask_on_loopback,
    ],
    ids=["one thread", "three threads", "processes", "dask"],
)
def test_results_do_not_depend_on_the_workers(pool):
    with pool() as executor:
        assert work(executor) == work(None)


def test_tasks_are_handed_over_a_few_at_a_time(monkeypatch):
    monkeypatch.setattr(executors, "IN_FLIGHT", 4)
    tasks = iter(range(100))
    with ThreadPoolExecutor(2) as executor:
        assert next(executors.in_order(str, tasks, 100, executor, "test")) == "0"
        assert next(tasks) == 4


@pytest.mark.parametrize(
    ("delay", "terminal", "shown"), [(0, True, True), (600, True, False), (0, False, False)]
)
def test_progress_shows_on_long_work_in_a_terminal(delay, terminal, shown, monkeypatch, capsys):
    monkeypatch.delenv("CFLP_NO_PROGRESS")
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(executors, "PROGRESS_DELAY", delay)
    simulate(Percentile([0.5]), stats.uniform(), 5, [2], samples=10_000)
    assert ("simulate" in "".join(capsys.readouterr())) is shown
