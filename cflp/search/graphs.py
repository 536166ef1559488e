"""The game on a graph with edges of length 1, and exhaustive searches for what fails there.

Agents and facilities are at the vertices 0, 1, …, and several may share one. A served agent gains
the graph's diameter less the length of a shortest path. Earlier agents win ties.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, combinations_with_replacement, groupby, permutations, product

import networkx as nx

from cflp.game import Game, Scene, extreme_scenes

_Matrix = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Play:
    """A scene, and where on a graph it takes place."""

    graph: nx.Graph
    agents: Sequence[int]
    sites: Sequence[int]
    scene: Scene


def trees(most: int) -> list[nx.Graph]:
    """Every tree with 2 to `most` vertices, smallest first."""
    return [tree for size in range(2, most + 1) for tree in nx.nonisomorphic_trees(size)]


def cycles(most: int) -> list[nx.Graph]:
    return [nx.cycle_graph(size) for size in range(3, most + 1)]


def _lengths(graph: nx.Graph) -> list[list[int]]:
    lengths = dict(nx.shortest_path_length(graph))
    return [[lengths[a][b] for b in range(len(graph))] for a in range(len(graph))]


def game_on(
    graph: nx.Graph, agents: Sequence[int], sites: Sequence[int], capacities: Sequence[int]
) -> Game:
    far = _lengths(graph)
    matrix = [[far[x][y] for y in sites] for x in agents]
    return Game.from_distances(matrix, capacities, max(map(max, far)))


def extreme_plays(
    graph: nx.Graph, agents: Sequence[int], sites: Sequence[int], capacities: Sequence[int]
) -> list[Play]:
    """The worst and the best equilibrium, or a single play if their welfares agree."""
    scenes = extreme_scenes(game_on(graph, agents, sites, capacities))
    return [Play(graph, agents, sites, scene) for scene in scenes]


def _smallest_first(graphs: Iterable[nx.Graph], most_agents: int) -> Iterator[tuple[nx.Graph, int]]:
    for _, group in groupby(sorted(graphs, key=len), len):
        yield from ((graph, n) for n, graph in product(range(2, most_agents + 1), group))


def smallest_lie(graphs: Iterable[nx.Graph], most_agents: int, ties: bool = True) -> list[Play]:
    """Truth and a lie that pays, with one facility at the median; empty if there is none.

    A median has the least total distance to the reports. Among several, the nearest to a fixed root
    is taken, and then the lowest. Every root is tried; without `ties`, only unique medians count.
    """
    for graph, n in _smallest_first(graphs, most_agents):
        far = _lengths(graph)
        for others in combinations_with_replacement(range(len(graph)), n - 1):
            for ((x, honest), (report, moved)), root in _moves(far, others, ties).items():
                rest = sorted(others, key=lambda z: (far[z][honest], far[z][moved]))
                views = tuple((far[z][honest], far[z][moved]) for z in (x, *rest))
                if found := _paying(views, max(map(max, far))):
                    order, k = found
                    agents, liar = [(x, *rest)[i] for i in order], order.index(0)
                    truth = f"Truth, with the root at {root}" if ties else "Truth"
                    titles = {honest: truth, moved: f"Agent {liar + 1} reports vertex {report}"}
                    games = {y: game_on(graph, agents, [y], [k]) for y in titles}
                    return [
                        Play(graph, agents, [y], Scene(titles[y], games[y], (0,) * n, liar))
                        for y in titles
                    ]
    return []


def _moves(far: list[list[int]], others: Sequence[int], ties: bool) -> dict[_Matrix, int]:
    """Each ((truth, its median), (lie, another median)) of one more agent, and a root for it."""
    rest = [sum(row[z] for z in others) for row in far]
    totals = [[a + b for a, b in zip(rest, row, strict=True)] for row in far]
    medians = [[y for y, total in enumerate(row) if total == min(row)] for row in totals]
    usable = [(x, found) for x, found in enumerate(medians) if ties or len(found) == 1]
    moves: dict[_Matrix, int] = {}
    for root, row in enumerate(far):
        picks = [(x, min(found, key=row.__getitem__)) for x, found in usable]
        moves = {(a, b): root for a, b in permutations(picks, 2) if a[1] != b[1]} | moves
    return moves


@cache
def _paying(views: _Matrix, diameter: int) -> tuple[tuple[int, ...], int] | None:
    """A priority order and a capacity with which agent 0 prefers the second site to the first."""
    others = range(1, len(views))
    for ahead in (chosen for count in range(len(views)) for chosen in combinations(others, count)):
        order = *ahead, 0, *(i for i in others if i not in ahead)
        before, after = zip(*(views[i] for i in order), strict=True)
        for k in others:
            if _gains(after, k, diameter)[len(ahead)] > _gains(before, k, diameter)[len(ahead)]:
                return order, k
    return None


@cache
def _gains(distances: tuple[int, ...], capacity: int, diameter: int) -> tuple[int, ...]:
    game = Game.from_distances([[d] for d in distances], [capacity], diameter)
    return tuple(map(int, game.utilities([0] * len(distances))))


def smallest_instability(
    graphs: Iterable[nx.Graph], most_agents: int, adjacent: bool = False
) -> list[Play]:
    """Two equilibria of different welfare at neighbouring sites; empty if there are none.

    Two sites are neighbours if each has an agent, and a path joins them with no agent inside it.
    With `adjacent`, that path is one edge. An agent at a site is served first in any order of
    priority, so two such agents lead the list.
    """
    for graph, n in _smallest_first(graphs, most_agents):
        far, vertices = _lengths(graph), range(len(graph))
        for a, b in graph.edges if adjacent else combinations(vertices, 2):
            for path in nx.all_simple_paths(graph, a, b, 1 if adjacent else None):
                homes = {(far[x][a], far[x][b]): x for x in vertices if x not in path[1:-1]}
                for views in product(homes, repeat=n - 2):
                    if capacities := _unstable(((0, far[a][b]), (far[a][b], 0), *views)):
                        agents = a, b, *map(homes.__getitem__, views)
                        return extreme_plays(graph, agents, (a, b), capacities)
    return []


@cache
def _unstable(matrix: _Matrix) -> tuple[int, ...] | None:
    """Capacities with which the welfares differ. Every seat is filled, so any diameter will do."""
    pairs = (k for k in product(range(1, len(matrix)), repeat=2) if sum(k) < len(matrix))
    return next((k for k in pairs if len(Game.from_distances(matrix, k).welfares()) > 1), None)
