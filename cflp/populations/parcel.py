"""Send a mixture to another process, and know whether it arrived unchanged.

A distribution can fail to pickle, fail to unpickle, or come back as a different one with no error:
SciPy 1.17's `Normal` forgets its parameters. So a parcel carries some values that the original
gave, and the worker checks that its copy gives exactly the same.
"""

import pickle
from collections.abc import Callable
from functools import cached_property

import numpy as np

from cflp.populations.distributions import Component, Mixture


class LostInTransit(Exception):
    """A worker did not receive the distribution that was sent."""


class Parcel:
    """A mixture that is checked whenever it is unpickled. A thread shares it, with no check."""

    def __init__(self, mixture: Mixture | None) -> None:
        self._mixture = mixture

    def open(self) -> Mixture:
        if self._mixture is None:
            raise LostInTransit
        return self._mixture

    def __reduce__(self) -> tuple[Callable[..., "Parcel"], tuple[bytes, bytes]]:
        return _unpack, self._packed

    @cached_property
    def _packed(self) -> tuple[bytes, bytes]:
        try:
            from cloudpickle import dumps  # Comes with Dask, and can send a notebook's own classes.
        except ImportError:
            dumps = pickle.dumps
        try:
            return dumps(self.open()), _fingerprint(self.open())
        except Exception:
            return b"", b""


def _unpack(pickled: bytes, fingerprint: bytes) -> Parcel:
    """This must not raise: an error while a task is unpickled breaks the whole pool."""
    try:
        mixture = pickle.loads(pickled)
        return Parcel(mixture if _fingerprint(mixture) == fingerprint else None)
    except Exception:
        return Parcel(None)


def _fingerprint(mixture: Mixture) -> bytes:
    """Each distribution's support, some seeded draws, and its cdf, which shows rare events too."""
    values: list[float] = []
    for component in map(Component, mixture.distributions):
        values += [component.low, component.high]
        values.extend(component.sample((256,), np.random.default_rng(0)))
        if hasattr(component.distribution, "cdf"):
            values.extend(component.cdf(np.linspace(0, 1, 65)))
    return np.array(values).tobytes()
