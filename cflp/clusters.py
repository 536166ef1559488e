"""When a percentile mechanism on the line is stable, and whom it then serves.

A *site* is a rank that holds facilities. It always serves the agent at that rank. So only its other
seats, the *spare* ones, are in play, and only the agents at other ranks, the *free* ones. A
*cluster* is a maximal run of sites that have spare seats, with no free agent between them.

The *counting rule*: all equilibria have the same welfare, on every instance, exactly when any two
neighbouring clusters have at least as many free agents between them as they have spare seats.
docs/proofs.md has the proofs.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True)
class Cluster:
    #: (rank, spare seats) for each site, from left to right.
    sites: tuple[tuple[int, int], ...]
    #: The number of free agents on its left.
    free_before: int

    @property
    def spare(self) -> int:
        return sum(spare for _, spare in self.sites)


def clusters(ranks: Sequence[int], capacities: Sequence[int]) -> list[Cluster]:
    """The clusters, from left to right."""
    capacity_at: Counter[int] = Counter()
    for rank, k in zip(ranks, capacities, strict=True):
        capacity_at[rank] += k
    by_free_before = defaultdict(list)
    for sites_before, rank in enumerate(sorted(capacity_at)):
        if capacity_at[rank] > 1:
            by_free_before[rank - 1 - sites_before].append((rank, capacity_at[rank] - 1))
    return [Cluster(tuple(sites), free_before) for free_before, sites in by_free_before.items()]


def contested(ranks: Sequence[int], capacities: Sequence[int]) -> tuple[Cluster, Cluster] | None:
    """Two neighbouring clusters that break the counting rule, or None if the ranks are stable."""
    for left, right in pairwise(clusters(ranks, capacities)):
        if right.free_before - left.free_before < left.spare + right.spare:
            return left, right
    return None


def free_agents(ranks: Sequence[int], n: int) -> list[int]:
    """The indices of the free agents in the sorted list. An index is a rank less 1."""
    sites = set(ranks)
    return [index for index in range(n) if index + 1 not in sites]


def seat_candidates(
    ranks: Sequence[int], capacities: Sequence[int], n: int
) -> list[tuple[int, int, int]]:
    """For each spare seat of a stable mechanism, the indices (site, left agent, right agent).

    The seat goes to the nearer of those two agents. Where one side has nobody, both are the same.
    Of a cluster's s spare seats, counted from the left, seat i has the i-th free agent on the left
    of the cluster and the (s + 1 − i)-th on its right.
    """
    free = free_agents(ranks, n)
    table = []
    for cluster in clusters(ranks, capacities):
        site_of_seat = [rank - 1 for rank, spare in cluster.sites for _ in range(spare)]
        for seat, site in enumerate(site_of_seat):
            left = cluster.free_before - 1 - seat
            right = left + len(site_of_seat)
            candidates = [free[side] for side in (left, right) if 0 <= side < len(free)]
            table.append((site, candidates[0], candidates[-1]))
    return table
