"""Longitude and latitude as kilometres on a flat map, and back."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

#: A map that stretches some distance by more than this gets a warning.
TOLERANCE = 0.01

_LONGITUDE = re.compile(r"lon(?:g|gd|gtd)?(?![a-z])|lng|longit|l(?:ä|ae)nge|lengte|долгот|[経经]度")
_LATITUDE = re.compile(r"lat(?![a-z])|latit|breite|breedte|широт|[緯纬]度")


def _says(pattern: re.Pattern[str], name: str) -> bool:
    return bool(pattern.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def latitude_first(names: Sequence[str]) -> bool:
    """Whether two columns' names say that they come as (latitude, longitude)."""
    north, east = ([_says(p, name) for name in names] for p in (_LATITUDE, _LONGITUDE))
    return north[0] + east[1] > north[1] + east[0]


def off_the_globe(lonlat: np.ndarray) -> np.ndarray:
    """The rows that cannot be degrees. Longitudes may run to 360."""
    return (abs(lonlat[:, 0]) > 360) | (abs(lonlat[:, 1]) > 90)


def look_like_degrees(names: Sequence[str], values: np.ndarray) -> bool:
    """Whether two columns are named like degrees, or hold a small patch of finely given ones."""
    if off_the_globe(values).any() and off_the_globe(values[:, ::-1]).any():
        return False
    if any(_says(pattern, name) for pattern in (_LONGITUDE, _LATITUDE) for name in names):
        return True
    remote = (abs(values).min(axis=0) > np.maximum(np.ptp(values, axis=0), 1)).any()
    return bool(remote and np.mean(values[:1000].round(2) != values[:1000]) > 0.5)


@dataclass(frozen=True)
class Map:
    """The azimuthal equidistant map of WGS 84: distances from its centre are true."""

    longitude: float
    latitude: float

    @classmethod
    def around(cls, lonlat: np.ndarray, weights: np.ndarray) -> "Map":
        """Centred on the agents' mean direction, which knows no 180th meridian."""
        east, north = np.radians(lonlat).T
        directions = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
        # Integers add up the same whether a row is weighted or repeated.
        x, y, z = np.rint(np.array(directions) * 2**22).astype(np.int64) @ weights
        centre = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        return cls(*centre.round(3).tolist())

    def __str__(self) -> str:
        return f"+proj=aeqd +lon_0={self.longitude} +lat_0={self.latitude} +ellps=WGS84 +units=km"

    def _projection(self) -> Any:
        from pyproj import Proj

        return Proj(str(self))

    def kilometres(self, lonlat: np.ndarray) -> np.ndarray:
        """Eastings and northings, to the millimetre."""
        return np.column_stack(self._projection()(*lonlat.T)).round(6)

    def degrees(self, points: np.ndarray) -> np.ndarray:
        """Longitudes from −180 to 180 and latitudes, to about a centimetre."""
        return np.column_stack(self._projection()(*points.T, inverse=True)).round(7) + 0.0

    def distortion(self, points: np.ndarray) -> float:
        """The most by which the map stretches a short way at any of these points.

        That is across the radius, at the point farthest out: a step there is held against the
        geodesic between its ends.
        """
        from pyproj import Geod

        x, y = far = points[np.hypot(*points.T).argmax()]
        if (radius := np.hypot(x, y)) < 1:
            return 0.0
        step = np.array([-y, x]) / radius / 2
        ends = self._projection()(*np.array([-step + far, step + far]).T, inverse=True)
        metres = Geod(ellps="WGS84").line_length(*ends)
        return round(max(1000 / max(metres, 1e-3) - 1, 0.0), 6)
