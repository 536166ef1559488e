"""The equilibrium outcomes of the first-come-first-served game, from integer distances.

An equilibrium outcome is a stable matching, in which both sides rank a pair by its distance. So
visit the pairs of an agent and a facility by distance, and then by agent. At such a *turn*, an
agent who is still free takes a seat if the facility has room. That gives one outcome. The only
freedom is that of an agent who is equally far from several facilities with room, and branching
there gives all the others.

`nearest_first` is that rule at its plainest. `every_outcome` follows each branch, and `by_welfare`
merges the branches that can no longer differ.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from cflp.distances import UNREACHABLE
from cflp.inputs import sorted_indices

#: An outcome: for each agent, the facility that serves them, or None.
Served = tuple[int | None, ...]
#: Entry [j][i] is the distance from facility j to agent i, or any increasing function of it.
#: It is UNREACHABLE if j cannot serve i.
Distances = Sequence[Sequence[int]]
#: Each (distance, agent) in order, with the facilities that are that far from the agent.
_Turns = list[tuple[tuple[int, int], list[int]]]

#: `by_welfare` is exponential in the number of tied facilities, and stops here.
MAX_STATES = 300_000
MAX_WORK = 40_000_000


def nearest_first(distances: Distances, capacities: Sequence[int]) -> Served:
    """Seat the closest free pair, again and again. The earlier agent, then facility, wins a tie."""
    served: list[int | None] = [None] * len(distances[0])
    room, m = list(capacities), len(capacities)
    # Each pair's distance, by agent and then by facility. Sorting keeps that order in a tie.
    lengths = list(chain.from_iterable(zip(*distances, strict=True)))
    for pair in sorted_indices(lengths):
        agent, facility = divmod(pair, m)
        if served[agent] is None and room[facility] and lengths[pair] != UNREACHABLE:
            served[agent] = facility
            room[facility] -= 1
            if not any(room):
                break
    return tuple(served)


def _turns(distances: Distances) -> _Turns:
    turns = defaultdict(list)
    for facility, column in enumerate(distances):
        for agent, distance in enumerate(column):
            if distance != UNREACHABLE:
                turns[distance, agent].append(facility)
    return sorted(turns.items())


def every_outcome(
    distances: Distances, capacities: Sequence[int], diameter: int
) -> Iterator[Served]:
    """Yield each equilibrium outcome once. A seat as far away as `diameter` is worth nothing."""
    turns = _turns(distances)
    nobody: list[int | None] = [None] * len(distances[0])
    # The branches still to follow: the next turn, who is served so far, and the room left.
    branches = [(0, nobody, list(capacities))]
    while branches:
        first_turn, served, room = branches.pop()
        for turn in range(first_turn, len(turns)):
            (distance, agent), facilities = turns[turn]
            choices = [j for j in facilities if room[j]]
            if served[agent] is not None or not choices:
                continue
            if distance == diameter:
                # To be turned away somewhere else is as good as a seat that is worth nothing.
                out_of_reach = any(column[agent] == UNREACHABLE for column in distances)
                if out_of_reach or 0 in room:
                    branches.append((turn + 1, served.copy(), room.copy()))
            for other in reversed(choices[1:]):
                other_served, other_room = served.copy(), room.copy()
                other_served[agent] = other
                other_room[other] -= 1
                branches.append((turn + 1, other_served, other_room))
            served[agent] = choices[0]
            room[choices[0]] -= 1
        yield tuple(served)


class _Field(NamedTuple):
    """A count that is kept in the bits from `start` up to `stop` of a larger integer, the state.

    Adding `one` to the state raises the count by 1, and `state & mask` is the count times `one`.
    """

    start: int
    stop: int

    @property
    def one(self) -> int:
        return 1 << self.start

    @property
    def mask(self) -> int:
        return (1 << self.stop) - (1 << self.start)


def _fields(largest_counts: Sequence[int]) -> Iterator[_Field]:
    """Fields side by side, each just wide enough for its count."""
    start = 0
    for count in largest_counts:
        yield _Field(start, start + count.bit_length())
        start += count.bit_length()


def by_welfare(
    distances: Distances, capacities: Sequence[int], utility: Callable[[int], int]
) -> dict[int, Callable[[], Served]]:
    """Map each equilibrium welfare, ascending, to a function that builds such an outcome.

    A *crowd* is the agents with the same distances. They are seated in their order, so a branch's
    *state* is just the room at each facility, the number seated from each crowd, and the welfare.
    Branches in the same state merge, so a crowd of n tied agents costs a polynomial, and not 2^n.

    There can be many states, and as many crowds as agents. So a state is packed into one integer:
    a `_Field` for each count, and the welfare in the bits above them all.
    """
    m, turns = len(capacities), _turns(distances)
    crowd_of = list(zip(*distances, strict=True))
    crowd_sizes: Counter[tuple[int, ...]] = Counter()
    ahead_in_crowd = []
    for crowd in crowd_of:
        ahead_in_crowd.append(crowd_sizes[crowd])
        crowd_sizes[crowd] += 1
    fields = list(_fields([*capacities, *crowd_sizes.values()]))
    room, seated_from = fields[:m], dict(zip(crowd_sizes, fields[m:], strict=True))
    welfare_start, room_masks = fields[-1].stop, [field.mask for field in room]
    any_room = sum(room_masks)

    # Each state maps to the history of one branch that reaches it, as `_replay` reads it.
    states = {sum(k * field.one for k, field in zip(capacities, room, strict=True)): 1}
    work = 0
    for (distance, agent), facilities in turns:
        # The agent sits down wherever there is room, and they are the next of their crowd.
        seated = seated_from[crowd_of[agent]]
        seated_mask, is_next = seated.mask, ahead_in_crowd[agent] * seated.one
        room_here = sum(room_masks[j] for j in facilities)
        sitting = [s for s in states if s & room_here and s & seated_mask == is_next]
        before = [(state, states.pop(state)) for state in sitting]
        for j in facilities:
            change = seated.one - room[j].one + (utility(distance) << welfare_start)
            for state, history in before:
                if state & room_masks[j]:
                    states[state + change] = history * m + j if len(facilities) > 1 else history
        work += len(states) - 1
        if len(states) > MAX_STATES or work > MAX_WORK:
            raise ValueError(
                f"the ties in this game pass the limit for listing welfares ({MAX_STATES:,} "
                f"branches, or {MAX_WORK:,} steps); equilibrium() and equilibria() still work"
            )
        if not any(state & any_room for state in states):
            break
    histories = {state >> welfare_start: history for state, history in states.items()}
    replay = partial(_replay, turns, len(crowd_of), capacities)
    return {welfare: partial(replay, histories[welfare]) for welfare in sorted(histories)}


def _replay(turns: _Turns, n: int, capacities: Sequence[int], history: int) -> Served:
    """The outcome of a history: a 1, and then the facility taken at each tie, as base-m digits."""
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
    return tuple(served.get(agent) for agent in range(n))
