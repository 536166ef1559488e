import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
from literal import ROOT

from cflp.plots.style import picture, styled


@styled
def plot(label="y"):
    figure = picture(3, 2, "A line")
    ax = figure.subplots()
    ax.plot([0, 1])
    ax.set_ylabel(label)
    return figure


def test_a_notebook_loads_the_slow_libraries_only_when_it_uses_them():
    code = "from cflp.notebook.sliders import heat_maps, instances, open_directions; "
    code += "import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"seaborn", "scipy.stats", "scipy.optimize", "numba"} & set(loaded)
    code = "import sys, cflp.notebook.sliders.tools; print('seaborn' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "False\n"


def test_the_layout_is_kept_until_the_figure_changes():
    figure = plot()
    first = figure.encode()
    figure.encode("pdf")
    assert figure.encode() == first
    left = figure.axes[0].get_position().x0
    figure.encode()
    figure.axes[0].set_ylabel("three\nshort\nlines")
    figure.encode()
    assert figure.axes[0].get_position().x0 > left + 0.05


def test_one_thread_draws_at_a_time():
    meeting, before = threading.Barrier(2), dict(mpl.rcParams.find_all("font"))
    with ThreadPoolExecutor(2) as pool:
        both = [pool.submit(styled(meeting.wait), 0.3) for _ in range(2)]
    assert all(isinstance(future.exception(), threading.BrokenBarrierError) for future in both)
    assert dict(mpl.rcParams.find_all("font")) == before
