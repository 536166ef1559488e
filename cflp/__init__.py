"""Facility location with scarce capacity: the game, percentile mechanisms and exact solvers.

The names in `__all__` are the public interface, and docs/api.md describes them. Each is imported
on first use, so `import cflp` itself loads no library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cflp._support import old_paths

__version__ = "0.2.0"

_MODULES = {
    "Game": "game",
    "Mixture": "populations.distributions",
    "NotStableError": "ratio",
    "Percentile": "mechanisms",
    "audit": "search.auditing",
    "batch_welfare": "populations.batch",
    "best_for": "populations.best_percentiles",
    "best_mechanism": "best_ranks",
    "draw": "plots.games",
    "is_stable": "stability",
    "limit_ratio": "populations.limits",
    "optimum": "optimal",
    "place": "siting.locate",
    "simulate": "populations.simulation",
    "welfare_bound": "upper_bound",
    "worst_case": "ratio",
}
__all__ = list(_MODULES)

if TYPE_CHECKING:
    from cflp.best_ranks import best_mechanism as best_mechanism
    from cflp.game import Game as Game
    from cflp.mechanisms import Percentile as Percentile
    from cflp.optimal import optimum as optimum
    from cflp.plots.games import draw as draw
    from cflp.populations.batch import batch_welfare as batch_welfare
    from cflp.populations.best_percentiles import best_for as best_for
    from cflp.populations.distributions import Mixture as Mixture
    from cflp.populations.limits import limit_ratio as limit_ratio
    from cflp.populations.simulation import simulate as simulate
    from cflp.ratio import NotStableError as NotStableError
    from cflp.ratio import worst_case as worst_case
    from cflp.search.auditing import audit as audit
    from cflp.siting.locate import place as place
    from cflp.stability import is_stable as is_stable
    from cflp.upper_bound import welfare_bound as welfare_bound


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'cflp' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"cflp.{_MODULES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


old_paths.install()
