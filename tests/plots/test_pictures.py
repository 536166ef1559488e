"""A counterexample's picture holds what a reader needs to check it, and all of it fits."""

from fractions import Fraction as F

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import cflp
from cflp import Game
from cflp.game import Scene
from cflp.paper.verdicts.findings import Inequality, Ranks
from cflp.plots import witnesses

PLANE = [(0.3, 0.7), (0, 0), (0.9, 0)], [(0, 0.3), (0.9, 0)], [1, 1]


def worked(game, profile):
    return witnesses.worked([Scene("A title of the length that notebooks give", game, profile)])


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (
            lambda: worked(Game([0, 0, F(1, 3), 1], [F(1, 3), 1], [2, 1]), (0, 0, 0, 1)),
            ["(1 + 2/3) + (1) = 8/3", "\n1/3\n"],
        ),
        (
            lambda: worked(Game([0, 0.3, 0.4, 0.5, 0.9], [0.3, 0.5], [2, 2]), (0, 0, 1, 1, 1)),
            ["(1 + 0.7) + (1 + 0.9) = 3.6"],
        ),
        (
            lambda: worked(Game(*PLANE), (0, 1, 1)),
            [
                "(0.3, 0.7) picks facility 1: √2 − 0.5 = 0.91421",
                "(0, 0) picks facility 2: unserved",
            ],
        ),
        (
            lambda: worked(Game(*PLANE, metric="manhattan"), (0, 1, 1)),
            ["(0.3, 0.7) picks facility 1: 2 − 0.7 = 1.3", "Manhattan"],
        ),
        (lambda: witnesses.draw(Ranks(7, {"Printed": (1, 3, 9)}, gap=3)), ["2 < 3", "\n6\n", "9?"]),
        (
            lambda: witnesses.draw(Inequality(("Seats:", [1, 2]), ("Needed:", [("w", F(7, 2))]))),
            ["Seats: 1 + 2 = 3", "w = 7/2"],
        ),
    ],
    ids=["fractions", "decimals", "plane", "manhattan", "ranks", "inequality"],
)
def test_the_numbers_are_written_in(draw, expected):
    figure = draw()
    FigureCanvasAgg(figure).draw()
    hidden = [ax.xaxis for ax in figure.axes if not ax.axison]
    hidden += [ax.yaxis for ax in figure.axes if not ax.axison]
    unseen = {text for axis in hidden for text in axis.findobj(Text)}
    texts = [
        t for t in figure.findobj(Text) if t.get_visible() and t.get_text() and t not in unseen
    ]
    written = "\n".join(text.get_text() for text in texts)
    assert [words for words in expected if words not in written] == []
    outside = [t for t in texts if not figure.bbox.padded(1).contains(*t.get_window_extent().max)]
    assert outside == []


@pytest.mark.parametrize("order", [1, -1], ids=["line first", "plane first"])
def test_games_on_the_line_and_in_the_plane_are_drawn_together(order):
    games = [Game([0, 0.2, 1], [0], [2]), Game(*PLANE)][::order]
    scenes = [Scene(f"{g.dimension}-D", g, g.equilibrium()) for g in games]
    for figure in (cflp.draw(scenes), witnesses.worked(scenes)):
        assert [ax.get_title("left")[:3] for ax in figure.axes] == ["1-D", "2-D"][::order]
