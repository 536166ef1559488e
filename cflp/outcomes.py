"""Equilibrium outcomes of the first-come-first-served game, from integer distances.

An equilibrium outcome is a stable matching. Both sides rank a pair by its distance, so visiting
pairs by (distance, agent) and seating whoever is still free gives one. The only freedom is that of
an agent equally far from several facilities with room; branching there gives all of them.

`distances[j][i]` is any increasing function of the distance from facility j to agent i.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

#: For each agent, the facility that serves them, or None.
Served = tuple[int | None, ...]
Distances = Sequence[Sequence[int]]

#: `by_welfare` is exponential in the number of tied facilities, and stops here.
MAX_STATES = 100_000


def nearest_first(
    distances: Iterable[Sequence[int]], capacities: Sequence[int]
) -> tuple[Served, list[int]]:
    """Seat the closest free pair, again and again; return the outcome and the seats' distances.

    Ties go to the earlier agent, then to the earlier facility.
    """
    queues = []
    for column in distances:
        n = len(column)
        order = sorted(range(n), key=column.__getitem__)[: sum(capacities)]
        queues.append(zip([column[agent] for agent in order], order, strict=True))
    served: list[int | None] = [None] * n
    room, travelled = list(capacities), []
    heap = sorted((*next(queue), facility) for facility, queue in enumerate(queues))
    while heap:
        distance, agent, facility = heap[0]
        if served[agent] is None:
            travelled.append(distance)
            served[agent] = facility
            room[facility] -= 1
        if room[facility]:
            heapq.heapreplace(heap, (*next(queues[facility]), facility))
        else:
            heapq.heappop(heap)
    return tuple(served), travelled


def _turns(distances: Distances) -> list[tuple[tuple[int, int], list[int]]]:
    """Each (distance, agent) in order, with the facilities that far from the agent."""
    turns = defaultdict(list)
    for facility, column in enumerate(distances):
        for agent, distance in enumerate(column):
            turns[distance, agent].append(facility)
    return sorted(turns.items())


def every_outcome(
    distances: Distances, capacities: Sequence[int], worthless: int
) -> Iterator[Served]:
    """Yield each equilibrium outcome once. A seat at distance `worthless` has utility 0."""
    turns = _turns(distances)
    nobody: list[int | None] = [None] * len(distances[0])
    stack = [(0, nobody, list(capacities))]
    while stack:
        start, served, room = stack.pop()
        for index in range(start, len(turns)):
            (distance, agent), facilities = turns[index]
            choices = [j for j in facilities if room[j]]
            if served[agent] is not None or not choices:
                continue
            if distance == worthless and not all(room):
                # Queueing in vain at a full facility is as good as a seat worth nothing.
                stack.append((index + 1, served.copy(), room.copy()))
            for other in reversed(choices[1:]):
                stack.append((index + 1, served.copy(), room.copy()))
                stack[-1][1][agent] = other
                stack[-1][2][other] -= 1
            served[agent] = choices[0]
            room[choices[0]] -= 1
        yield tuple(served)


def _splits(count: int, room: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Each way to share `count` agents between facilities with this much room."""
    if len(room) == 1:
        yield (count,)
        return
    for first in range(min(count, room[0]), max(0, count - sum(room[1:])) - 1, -1):
        for rest in _splits(count - first, room[1:]):
            yield (first, *rest)


def _crowds(distances: Distances) -> list[tuple[int, list[int], list[int], int]]:
    """Turns with consecutive agents of one position joined: (distance, facilities, agents, bit).

    The agents of a position own consecutive bits, so that a set of agents is one integer.
    """
    views = list(zip(*distances, strict=True))
    bits = {
        agent: bit for bit, agent in enumerate(sorted(range(len(views)), key=views.__getitem__))
    }
    crowds = []
    for _, run in groupby(_turns(distances), key=lambda turn: (turn[0][0], views[turn[0][1]])):
        turns = list(run)
        (distance, first), facilities = turns[0]
        crowds.append((distance, facilities, [agent for (_, agent), _ in turns], bits[first]))
    return crowds


def by_welfare(
    distances: Distances, capacities: Sequence[int], utility: Callable[[int], int]
) -> dict[int, Callable[[], Served]]:
    """Map each equilibrium welfare to a function that builds an outcome with that welfare.

    Branches that leave the same agents free and the same room are merged, so crowds at a few
    positions cost a polynomial, not 2^n.
    """
    states: dict[tuple[tuple[int, ...], int], dict[int, Any]] = {(tuple(capacities), 0): {0: None}}
    finished: dict[int, Any] = {}
    for distance, facilities, agents, bit in _crowds(distances):
        following: dict[tuple[tuple[int, ...], int], dict[int, Any]] = defaultdict(dict)
        everyone, each, size = (1 << len(agents)) - 1, utility(distance), 0
        for (room, seated), histories in states.items():
            first = (seated >> bit & everyone).bit_count()
            space = [room[j] for j in facilities]
            count = min(len(agents) - first, sum(space))
            if not count:
                following[room, seated].update(histories)
                continue
            after = seated | ((1 << count) - 1) << (bit + first)
            for split in _splits(count, space):
                left = list(room)
                for facility, taken in zip(facilities, split, strict=True):
                    left[facility] -= taken
                target = following[tuple(left), after] if any(left) else finished
                before = len(target)
                for welfare, history in histories.items():
                    move = (history, agents, first, facilities, split)
                    target.setdefault(welfare + count * each, move)
                size += len(target) - before
                if size > MAX_STATES:
                    raise ValueError(
                        f"the ties in this game branch into more than {MAX_STATES:,} cases, the "
                        "limit for listing welfares; equilibrium() and equilibria() still work"
                    )
        states = following
        if not states:
            break

    def builder(history: Any) -> Callable[[], Served]:
        return lambda: _replay(history, len(distances[0]))

    return {welfare: builder(finished[welfare]) for welfare in sorted(finished)}


def _replay(history: Any, n: int) -> Served:
    served: list[int | None] = [None] * n
    while history:
        history, agents, first, facilities, split = history
        for facility, taken in zip(facilities, split, strict=True):
            for agent in agents[first : first + taken]:
                served[agent] = facility
            first += taken
    return tuple(served)
