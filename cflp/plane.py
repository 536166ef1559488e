"""Which percentile mechanisms have one equilibrium welfare off the line, under Euclidean distance.

Ranks form a *run* if they leave none unused between the lowest and the highest. A mechanism is
stable if its facilities differ on at most one axis, and their ranks form a run there. In the plane,
two facilities of capacity 1 are also stable if their ranks differ by n − 1 on one axis and by 1 on
the other, or if n = 3 and they differ by 2 on both. `why_stable` is that rule.

For every other mechanism, `unstable_agents` builds an instance in which one agent is equally far
from two sites, and the welfare depends on their choice. docs/plane-witnesses.md shows why each
construction works.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, permutations, product
from typing import Any

from cflp.inputs import Points

#: The ranks, with one row for each axis and one column for each facility.
Rows = Sequence[Sequence[int]]
#: The total capacity at each pair of ranks.
_Sites = Counter[tuple[int, int]]
#: How many agents stand at each point, in order of priority. Coordinates are multiples of 1/2.
_Crowds = Counter[tuple[float, ...]]
#: A list of coordinates, as (value, how many times in a row).
_Repeats = Sequence[tuple[float, int]]

#: Coordinates for the ranks below and above the two tied sites: far from both.
_BELOW, _ABOVE = -6, 12
#: Stands for whichever of those two still has a rank to fill.
_FAR: Any = None
#: Three agents in space, by the ranks of two facilities of capacity 1. The first agent is tied.
_IN_SPACE: dict[object, Sequence[tuple[float, ...]]] = {
    ((1, 1, 1), (3, 3, 3)): ((2, 0, 3), (0, 3, 2), (4, 0, 0)),
    ((1, 1, 1), (2, 3, 3)): ((1, 2, 0), (0, 3, 0), (2, 0, 2)),
}


def why_stable(rows: Rows, n: int, capacities: Sequence[int]) -> str | None:
    """Why all equilibria have the same welfare on every instance, or None if they do not."""
    if in_a_row(rows):
        return "the facilities differ on at most one axis, at consecutive ranks"
    gaps = sorted(max(ranks) - min(ranks) for ranks in rows)
    if tuple(capacities) == (1, 1) and (gaps == [1, n - 1] or (n == 3 and gaps == [2, 2])):
        return "if an agent has a choice between these two seats, the other seat is worth the same"
    return None


def in_a_row(rows: Rows) -> bool:
    """Whether the facilities differ on at most one axis, and there at consecutive ranks.

    Such a mechanism has one equilibrium welfare under Manhattan distance too.
    """
    differing = [ranks for ranks in rows if len(set(ranks)) > 1]
    return len(differing) <= 1 and all(map(_is_run, differing))


def _is_run(ranks: Sequence[int]) -> bool:
    return len(set(ranks)) == max(ranks) - min(ranks) + 1


def unstable_agents(rows: Rows, n: int, capacities: Sequence[int]) -> Points:
    """Agents on whom the mechanism has equilibria of different welfare, given that there are some.

    Each construction assumes one way up, so the axes are swapped and mirrored until one applies.
    """
    for axes, signs, ranks in _views(rows, n, 2):
        sites: _Sites = Counter()
        for first_rank, second_rank, k in zip(*ranks, capacities, strict=True):
            sites[first_rank, second_rank] += k
        if crowds := _across_a_gap(sites, n) or _round_a_square(sites, n):
            return _into_cube(crowds, axes, signs, len(rows))
    for axes, signs, ranks in _views(rows, n, 3):
        facilities = tuple(sorted(zip(*ranks, strict=True)))
        if n == 3 and facilities in _IN_SPACE:
            return _into_cube(Counter(_IN_SPACE[facilities]), axes, signs, len(rows))
    raise ValueError("this mechanism has one equilibrium welfare on every instance")


def _views(rows: Rows, n: int, count: int) -> Iterator[tuple[Sequence[int], Sequence[int], Rows]]:
    """Each choice of `count` axes and of their directions, with the ranks as seen from there."""
    by_sign = {1: rows, -1: [[n + 1 - rank for rank in ranks] for ranks in rows]}
    for axes in permutations(range(len(rows)), count):
        for signs in product((1, -1), repeat=count):
            yield axes, signs, [by_sign[sign][axis] for axis, sign in zip(axes, signs, strict=True)]


def _into_cube(crowds: _Crowds, axes: Sequence[int], signs: Sequence[int], d: int) -> Points:
    """Undo a view, and shift and scale the agents into the d-cube. The other axes stay at 0."""
    columns = [[0] * crowds.total()] * d
    for index, (axis, sign) in enumerate(zip(axes, signs, strict=True)):
        doubled = [int(2 * sign * point[index]) for point in crowds.elements()]
        lowest = min(doubled)
        columns[axis] = [value - lowest for value in doubled]
    return Points(tuple(columns), scale=max(map(max, columns)))


def _paired_off(xs: _Repeats, ys: _Repeats) -> _Crowds:
    """Make points from two equally long lists of coordinates: first with first, and so on."""
    crowds: _Crowds = Counter()
    unpaired = dict(ys)
    for x, count in xs:
        for y in unpaired:
            if size := min(count, unpaired[y]):
                crowds[x, y] = size
                count -= size
                unpaired[y] -= size
    return crowds


def _across_a_gap(sites: _Sites, n: int) -> _Crowds | None:
    """A tie between the nearest two sites on either side of unused ranks of the first axis."""
    first_ranks = sorted({first for first, _ in sites})
    gaps = [(left, right) for left, right in pairwise(first_ranks) if right > left + 1]
    if not gaps:
        return None
    # Go up the second axis through the sites beside the gap, and note each step that crosses it.
    beside = sorted((second, first) for first, second in sites if first in gaps[0])
    crossings = [
        (low, high, from_side)
        for (low, from_side), (high, to_side) in pairwise(beside)
        if from_side != to_side
    ]
    least_rise = min(high - low for low, high, _ in crossings)
    for low, high, from_side in crossings:
        nearest = high - low == least_rise and from_side == gaps[0][0]
        if nearest and (crowds := _tie_between(sites, n, gaps[0], low, high)):
            return crowds
    return None


def _tie_between(
    sites: _Sites, n: int, gap: tuple[int, int], low: int, high: int
) -> _Crowds | None:
    """A tie across the gap, for the sites with the ranks (gap[0], low) and (gap[1], high).

    A few agents, the tied one first, put those sites at the first coordinates 0 and 7. One site's
    coordinates then have an even sum, and the other's an odd one. The rest of the agents have even
    sums, so the two choices leave totals of square roots that cannot be equal.
    """
    if high == low:
        few = [(3.5, 0), (0, _FAR), (7, _FAR)]
    elif n == 3:
        return None
    elif high > low + 1:
        # A pair of ranks that spans a whole axis leaves no room for a far coordinate there.
        far_x = 6 if gap == (1, n) else _FAR
        far_y = 1 if (low, high) == (1, n) else _FAR
        few = [(3.5, 3), (0, 6), (7, far_y), (far_x, 0)]
    elif gap != (1, n):
        few = [(3.5, 0), (_FAR, 0), (0, _FAR), (7, _FAR)]
    elif sites[1, low] > 1:
        few = [(3.5, 0), (0, 0), (7, _FAR)]
    elif (1, low - 1) in sites:  # Here and in the next case, a third site takes part in the tie.
        few, low = [(3.5, 3), (0, 6), (6, 0), (7, _FAR)], low - 1
    elif (n, low - 1) in sites:
        few, low = [(6, 2.5), (0, 0), (3, 5), (7, _FAR)], low - 1
    else:
        return None

    # On each axis, how many ranks still need a far coordinate.
    far_xs = {_BELOW: gap[0] - 1, _ABOVE: n - gap[1]}
    far_ys = {_BELOW: low - 1, _ABOVE: n - high}

    def resolved(value: float, far: dict[int, int]) -> float:
        if value is _FAR:
            value = _BELOW if far[_BELOW] else _ABOVE
            far[value] -= 1
        return value

    crowds: _Crowds = Counter((resolved(x, far_xs), resolved(y, far_ys)) for x, y in few)
    others = n - len(few)
    xs = [*far_xs.items(), (0, others - sum(far_xs.values()))]
    ys = [*far_ys.items(), (6, others - sum(far_ys.values()))]
    with_even_sums: _Crowds = Counter()
    for (x, y), size in (crowds + _paired_off(xs, ys)).items():
        if y in far_ys:
            y += (x + y) % 2
        elif x in far_xs:
            x += (x + y) % 2
        with_even_sums[x, y] += size
    return with_even_sums


def _round_a_square(sites: _Sites, n: int) -> _Crowds | None:
    """With a run of ranks on both axes, a tie between opposite corners of a square of sites.

    Each run is cut in two: its lower ranks get the coordinate 0, and its upper ranks 1. The corner
    (1, 1) gets one agent more than it has seats, who must choose between (0, 1) and (1, 0).
    """
    runs = list(zip(*sites, strict=True))
    diagonals = [(p, q) for p, q in combinations(sites, 2) if p[0] != q[0] and p[1] != q[1]]
    if not diagonals or not all(map(_is_run, runs)):
        return None
    # Cut next to one site, on the side of the other. That is the same place in every view.
    cuts = [p if p < q else p - 1 for p, q in zip(*diagonals[0], strict=True)]
    seats: _Sites = Counter()
    for (first_rank, second_rank), k in sites.items():
        seats[int(first_rank > cuts[0]), int(second_rank > cuts[1])] += k
    at_top, at_origin = seats[1, 1] + 1, min(seats[0, 0], *cuts)
    if not (seats[0, 1] and seats[1, 0]) or at_top > n - max(cuts):
        return None

    def remaining(run: Sequence[int], cut: int) -> _Repeats:
        """Coordinates for the ranks that those two corners leave. Outside the run, −1 or 2."""
        low, high = cut - at_origin, cut + at_top
        below, above = min(low, min(run) - 1), n - max(high, *run)
        return [(0, low - below), (-1, below), (2, above), (1, n - high - above)]

    # Pairing the first axis in reverse keeps the other agents from filling any corner.
    others = _paired_off(remaining(runs[0], cuts[0])[::-1], remaining(runs[1], cuts[1]))
    crowds: _Crowds = Counter({(1, 1): at_top, (0, 0): at_origin})
    # Agents outside the square stand in line with a side. Each such line has its own distance.
    distances: dict[tuple[float, float], int] = {}
    for (x, y), size in others.items():
        corner_x, corner_y = min(1, max(0, x)), min(1, max(0, y))
        if y != corner_y:
            away = distances.setdefault((corner_x, y), 2 * len(distances) + 2)
            x, y = corner_x, corner_y + away * (y - corner_y)
        elif x != corner_x:
            away = distances.setdefault((x, y), 2 * len(distances) + 2)
            x = corner_x + away * (x - corner_x)
        crowds[x, y] += size
    return crowds
