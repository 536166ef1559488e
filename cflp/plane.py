"""Which percentile mechanisms have one equilibrium welfare off the line, under Euclidean distance.

`reason` knows the stable ones, and `unstable_agents` builds a witness for every other. The section
on stability in docs/plane.md proves both, with the same names and numbers as here.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, permutations, product
from typing import Any

from cflp.inputs import Points

#: The 1-based ranks, with one row for each axis and one column for each facility.
Rows = Sequence[Sequence[int]]
#: The total capacity at each pair of ranks.
Sites = Counter[tuple[int, int]]
#: How many agents stand at each point. Coordinates are multiples of 1/2, in any range.
Crowds = Counter[tuple[Any, ...]]

#: Coordinates for the ranks below and above the two tied sites: far from both.
_BELOW, _ABOVE = -6, 12
#: Three agents in space, by the ranks of two facilities of capacity 1. The first agent is tied.
_IN_SPACE: dict[Any, Any] = {
    ((1, 1, 1), (3, 3, 3)): ((2, 0, 3), (0, 3, 2), (4, 0, 0)),
    ((1, 1, 1), (2, 3, 3)): ((1, 2, 0), (0, 3, 0), (2, 0, 2)),
}


def _gap(ranks: Sequence[int]) -> int:
    return max(ranks) - min(ranks)


def _is_run(ranks: Sequence[int]) -> bool:
    return _gap(ranks) < len(set(ranks))


def in_a_row(rows: Rows) -> bool:
    """Whether the facilities differ on at most one axis, and there at consecutive ranks.

    Such a mechanism has one equilibrium welfare under Manhattan distance too.
    """
    return sum(map(bool, map(_gap, rows))) <= 1 and all(map(_is_run, rows))


def reason(rows: Rows, n: int, capacities: Sequence[int]) -> str | None:
    """Why all equilibria have the same welfare on every instance, or None if they do not."""
    if in_a_row(rows):
        return "the facilities differ on at most one axis, at consecutive ranks"
    gaps = sorted(map(_gap, rows))
    if tuple(capacities) == (1, 1) and (gaps == [1, n - 1] or (n == 3 and gaps == [2, 2])):
        return "if an agent has a choice between these two seats, the other seat is worth the same"
    return None


def unstable_agents(rows: Rows, n: int, capacities: Sequence[int]) -> Points:
    """Agents on whom the mechanism has equilibria of different welfare, given that there are some.

    Each construction assumes one way up, so the axes are swapped and mirrored until one applies.
    """
    for axes, signs, ranks in _views(rows, n, 2):
        sites: Sites = Counter()
        for a, b, k in zip(*ranks, capacities, strict=True):
            sites[a, b] += k
        if crowds := _across_a_gap(sites, n) or _round_a_square(sites, n):
            return _placed(crowds, axes, signs, len(rows))
    for axes, signs, ranks in _views(rows, n, 3):
        if n == 3 and (agents := _IN_SPACE.get(tuple(sorted(zip(*ranks, strict=True))))):
            return _placed(Counter(agents), axes, signs, len(rows))
    raise ValueError("this mechanism has one equilibrium welfare on every instance")


def _views(rows: Rows, n: int, count: int) -> Iterator[tuple[Sequence[int], Sequence[int], Rows]]:
    """Each choice of `count` axes and of their directions, with the ranks as seen from there."""
    for axes in permutations(range(len(rows)), count):
        for signs in product((1, -1), repeat=count):
            pairs = zip(axes, signs, strict=True)
            yield axes, signs, [[r if s > 0 else n + 1 - r for r in rows[a]] for a, s in pairs]


def _placed(crowds: Crowds, axes: Sequence[int], signs: Sequence[int], dimension: int) -> Points:
    """Undo a view, and scale the agents into the unit cube. The other axes stay at 0."""
    crowds = +crowds
    columns = [[0] * crowds.total()] * dimension
    for axis, sign, values in zip(axes, signs, zip(*crowds, strict=True), strict=True):
        halves = [int(2 * sign * value) for value in values]
        columns[axis] = []
        for half, size in zip(halves, crowds.values(), strict=True):
            columns[axis] += [half - min(halves)] * size
    return Points(tuple(columns), max(map(max, columns)))


def _matched(xs: Sequence[tuple[Any, int]], ys: Sequence[tuple[Any, int]]) -> Crowds:
    """Pair off two equally long lists of coordinates, each given as runs of (value, count)."""
    crowds: Crowds = Counter()
    waiting = [list(run) for run in reversed(ys)]
    for x, left in xs:
        while left:
            size = min(left, waiting[-1][1])
            crowds[x, waiting[-1][0]] += size
            left, waiting[-1][1] = left - size, waiting[-1][1] - size
            if not waiting[-1][1]:
                waiting.pop()
    return +crowds


def _across_a_gap(sites: Sites, n: int) -> Crowds | None:
    """A tie between the nearest two sites on either side of unused ranks of the first axis."""
    columns = sorted({a for a, _ in sites})
    gap = next(((left, right) for left, right in pairwise(columns) if right > left + 1), None)
    if gap is None:
        return None
    border = sorted((b, a) for a, b in sites if a in gap)
    rises = [(p, q) for p, q in pairwise(border) if p[1] != q[1]]
    least = min(q[0] - p[0] for p, q in rises)
    for (low, column), (high, _) in rises:
        nearest = column == gap[0] and high - low == least
        if nearest and (crowds := _tie_between(sites, n, gap, low, high)):
            return crowds
    return None


def _tie_between(sites: Sites, n: int, gap: tuple[int, int], low: int, high: int) -> Crowds | None:
    """The table of docs/plane.md: the tied agent first, and None for a far coordinate."""
    core: list[tuple[Any, Any]]
    if high == low:
        core = [(3.5, 0), (0, None), (7, None)]
    elif n == 3:
        return None
    elif high > low + 1:
        core = [(3.5, 3), (0, 6), (7, None if high - low < n - 1 else 1)]
        core.append((6 if gap == (1, n) else None, 0))
    elif gap != (1, n):
        core = [(3.5, 0), (None, 0), (0, None), (7, None)]
    elif sites[1, low] > 1:
        core = [(3.5, 0), (0, 0), (7, None)]
    elif (1, low - 1) in sites:
        core, low = [(3.5, 3), (0, 6), (6, 0), (7, None)], low - 1
    elif (n, low - 1) in sites:
        core, low = [(6, 2.5), (0, 0), (3, 5), (7, None)], low - 1
    else:
        return None

    far = [{_BELOW: first - 1, _ABOVE: n - last} for first, last in (gap, (low, high))]

    def coordinate(value: Any, axis: int) -> Any:
        if value is None:
            value = _BELOW if far[axis][_BELOW] else _ABOVE
            far[axis][value] -= 1
        return value

    crowds: Crowds = Counter((coordinate(x, 0), coordinate(y, 1)) for x, y in core)
    xs, ys = (
        [*spare.items(), (filler, n - len(core) - sum(spare.values()))]
        for spare, filler in zip(far, (0, 6), strict=True)
    )
    even: Crowds = Counter()
    for (x, y), size in (crowds + _matched(xs, ys)).items():
        # A far coordinate moves one further up if that makes the sum of the two even.
        odd = (x + y) % 2
        even[(x, y + odd) if y in far[1] else (x + odd, y) if x in far[0] else (x, y)] += size
    return even


def _round_a_square(sites: Sites, n: int) -> Crowds | None:
    """With a run of ranks on both axes, a tie between opposite corners of a square of sites."""
    used = list(zip(*sites, strict=True))
    apart = [(p, q) for p, q in combinations(sites, 2) if p[0] != q[0] and p[1] != q[1]]
    if not apart or not all(map(_is_run, used)):
        return None
    cuts = [p if p < q else p - 1 for p, q in zip(*apart[0], strict=True)]  # Alike in every view.
    seats: Sites = Counter()
    for (a, b), k in sites.items():
        seats[a > cuts[0], b > cuts[1]] += k
    at_c, at_d = seats[1, 1] + 1, min(seats[0, 0], *cuts)
    if not (seats[0, 1] and seats[1, 0]) or at_c > n - max(cuts):
        return None

    def rest(ranks: Sequence[int], cut: int) -> list[tuple[int, int]]:
        """The ranks left once the corners have taken theirs, from the cut outwards."""
        low, high = cut - at_d, cut + at_c
        below, above = min(low, min(ranks) - 1), n - max(high, *ranks)
        return [(0, low - below), (-1, below), (2, above), (1, n - high - above)]

    crowds: Crowds = Counter({(1, 1): at_c, (0, 0): at_d})
    lines: dict[tuple[int, int], int] = {}
    for (x, y), size in _matched(rest(used[0], cuts[0])[::-1], rest(used[1], cuts[1])).items():
        # Far agents stand on the line of a side, each kind at its own distance from the square.
        if y not in (0, 1):
            x = min(1, max(0, x))
        corner = min(1, max(0, x)), min(1, max(0, y))
        away = 0 if (x, y) == corner else lines.setdefault((x, y), 2 * len(lines) + 2)
        crowds[corner[0] + away * (x - corner[0]), corner[1] + away * (y - corner[1])] += size
    return crowds
