"""Equilibrium outcomes of the first-come-first-served game, from integer distances.

An equilibrium outcome is a stable matching. Both sides rank a pair by its distance, so visiting
pairs by (distance, agent) and seating whoever is still free gives one. The only freedom is that of
an agent equally far from several facilities with room; branching there gives all of them.

`distances[j][i]` is any increasing function of the distance from facility j to agent i, or
UNREACHABLE if j cannot serve i.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise

from cflp.distances import UNREACHABLE
from cflp.inputs import sorted_indices

#: For each agent, the facility that serves them, or None.
Served = tuple[int | None, ...]
Distances = Sequence[Sequence[int]]
_Turns = list[tuple[tuple[int, int], list[int]]]

#: `by_welfare` is exponential in the number of tied facilities, and stops here.
MAX_STATES = 300_000
MAX_WORK = 40_000_000


def nearest_first(
    distances: Iterable[Sequence[int]], capacities: Sequence[int]
) -> tuple[Served, list[int]]:
    """Seat the closest free pair, again and again; return the outcome and the seats' distances.

    Ties go to the earlier agent, then to the earlier facility.
    """
    queues = []
    for column in distances:
        n = len(column)
        order = sorted_indices(column)[: sum(capacities)]
        queues.append(zip([column[agent] for agent in order], order, strict=True))
    served: list[int | None] = [None] * n
    room, travelled = list(capacities), []
    heap = sorted((*next(queue), facility) for facility, queue in enumerate(queues))
    while heap and heap[0][0] != UNREACHABLE:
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


def _turns(distances: Distances) -> _Turns:
    """Each (distance, agent) in order, with the facilities that far from the agent."""
    turns = defaultdict(list)
    for facility, column in enumerate(distances):
        for agent, distance in enumerate(column):
            if distance != UNREACHABLE:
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
            if distance == worthless and (
                not all(room) or any(column[agent] == UNREACHABLE for column in distances)
            ):
                # Picking a facility in vain is as good as a seat worth nothing.
                stack.append((index + 1, served.copy(), room.copy()))
            for other in reversed(choices[1:]):
                stack.append((index + 1, served.copy(), room.copy()))
                stack[-1][1][agent] = other
                stack[-1][2][other] -= 1
            served[agent] = choices[0]
            room[choices[0]] -= 1
        yield tuple(served)


def by_welfare(
    distances: Distances, capacities: Sequence[int], utility: Callable[[int], int]
) -> dict[int, Callable[[], Served]]:
    """Map each equilibrium welfare, ascending, to a function that builds such an outcome.

    Agents at one position are seated in order, so a branch is known by the room left, the number
    seated from each position, and the welfare so far. Equal branches merge, and crowds cost a
    polynomial, not 2^n. For speed, those numbers are the bit fields of one integer.
    """
    turns, views = _turns(distances), list(zip(*distances, strict=True))
    crowds: Counter[tuple[int, ...]] = Counter()
    ahead = []
    for view in views:
        ahead.append(crowds[view])
        crowds[view] += 1
    starts = [0, *accumulate(size.bit_length() for size in (*capacities, *crowds.values()))]
    start_of = dict(zip(crowds, starts[len(capacities) :], strict=False))
    rooms = [(1 << high) - (1 << low) for low, high in pairwise(starts[: len(capacities) + 1])]

    # Each state maps to the choices that led to it: digits in base m, after a leading 1.
    states = {sum(k << start for k, start in zip(capacities, starts, strict=False)): 1}
    work, any_room = 0, sum(rooms)
    for (distance, agent), facilities in turns:
        start, reach = start_of[views[agent]], sum(rooms[j] for j in facilities)
        seated = (1 << crowds[views[agent]].bit_length()) - 1 << start
        next_in_line = ahead[agent] << start
        moving = [state for state in states if state & reach and state & seated == next_in_line]
        histories = [states.pop(state) for state in moving]
        for j in facilities:
            step, room = (
                (utility(distance) << starts[-1]) + (1 << start) - (1 << starts[j]),
                rooms[j],
            )
            base, digit = (len(capacities), j) if len(facilities) > 1 else (1, 0)
            pairs = zip(moving, histories, strict=True)
            states |= {state + step: past * base + digit for state, past in pairs if state & room}
        work += len(states) - 1
        if len(states) > MAX_STATES or work > MAX_WORK:
            raise ValueError(
                f"the ties in this game pass the limit for listing welfares ({MAX_STATES:,} "
                f"branches, or {MAX_WORK:,} steps); equilibrium() and equilibria() still work"
            )
        if not any(state & any_room for state in states):
            break
    found = {state >> starts[-1]: history for state, history in states.items()}
    replay = partial(_replay, turns, len(views), capacities)
    return {total: partial(replay, found[total]) for total in sorted(found)}


def _replay(turns: _Turns, n: int, capacities: Sequence[int], history: int) -> Served:
    choices = []
    while history > 1:
        history, choice = divmod(history, len(capacities))
        choices.append(choice)
    served: dict[int, int] = {}
    room = list(capacities)
    for (_, agent), facilities in turns:
        if agent not in served and any(room[j] for j in facilities):
            served[agent] = choices.pop() if len(facilities) > 1 else facilities[0]
            room[served[agent]] -= 1
    return tuple(map(served.get, range(n)))
