"""Longitude and latitude as kilometres on a flat map, and back."""

import re
from collections.abc import Sequence

import numpy as np

#: Names for the longitude and for the latitude.
_LONGITUDE = re.compile(
    r"lon(?:g|gd|gtd)?(?![a-z])|lng|longit|l(?:ä|ae)nge|lengte|долгот|[経经經]度|경도"
)
_LATITUDE = re.compile(r"lat(?![a-z])|latit|breite|breedte|широт|[緯纬]度|위도")
#: Names for the axes of any map, such as "POINT_X", "ycoord" and "Northing".
_EAST = re.compile(r"(?<![a-z])(?:(?:coord|geo)?x(?:coord|pos|(?![a-z]))|east|ost|rechts)|^e$")
_NORTH = re.compile(r"(?<![a-z])(?:(?:coord|geo)?y(?:coord|pos|(?![a-z]))|north|nord|hoch)|^n$")


def _says(pattern: re.Pattern[str], name: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)  # "decimalLat" has two.
    return bool(pattern.search(words.casefold()))


def _votes_for_swap(east: re.Pattern[str], north: re.Pattern[str], names: Sequence[str]) -> int:
    """Positive if the names say that north comes first, and negative if they say that east does."""
    first, second = (int(_says(north, name)) - int(_says(east, name)) for name in names)
    return first - second


def east_north(names: Sequence[str], values: np.ndarray) -> list[int]:
    """Which of two columns is the longitude, and which the latitude: [0, 1] or [1, 0].

    Either list also puts them back. Surveyors in some countries call north X, so names like X and Y
    count only where the values allow it.
    """
    votes = _votes_for_swap(_LONGITUDE, _LATITUDE, names)
    fits_only_as_given = off_the_globe(values[:, ::-1]).any() and not off_the_globe(values).any()
    if not votes and not fits_only_as_given:
        votes = _votes_for_swap(_EAST, _NORTH, names)
    return [1, 0] if votes > 0 else [0, 1]


def off_the_globe(lonlat: np.ndarray) -> np.ndarray:
    """The rows that cannot be degrees. Longitudes may run to 360."""
    return (abs(lonlat[:, 0]) > 360) | (abs(lonlat[:, 1]) > 90)


def look_like_degrees(names: Sequence[str], values: np.ndarray) -> bool:
    """Whether two columns are named like degrees, or hold a small patch of finely given ones."""
    if off_the_globe(values).any() and off_the_globe(values[:, ::-1]).any():
        return False
    if any(_says(pattern, name) for pattern in (_LONGITUDE, _LATITUDE) for name in names):
        return True
    small_patch = (abs(values).min(axis=0) > np.maximum(np.ptp(values, axis=0), 1)).any()
    many_decimals = np.mean(values[:1000].round(2) != values[:1000]) > 0.5
    return bool(small_patch and many_decimals)


class Map:
    """The azimuthal equidistant map of WGS 84: distances from its centre are true."""

    def __init__(self, lonlat: np.ndarray, weights: np.ndarray) -> None:
        """Centre it on the agents' mean direction, which knows no 180th meridian."""
        from pyproj import Proj

        east, north = np.radians(lonlat).T
        directions = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
        # Integers add up the same whether a row is weighted or repeated.
        x, y, z = np.rint(np.array(directions) * 2**22).astype(np.int64) @ weights
        centre = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        longitude, latitude = centre.round(3).tolist()
        self.definition = f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +ellps=WGS84 +units=km"
        self._projection = Proj(self.definition)

    def kilometres(self, lonlat: np.ndarray) -> np.ndarray:
        """Eastings and northings, to the millimetre."""
        return np.column_stack(self._projection(*lonlat.T)).round(6)

    def degrees(self, points: np.ndarray) -> np.ndarray:
        """Longitudes from −180 to 180 and latitudes, to about a centimetre."""
        x, y = points.T
        return np.column_stack(self._projection(x, y, inverse=True)).round(7) + 0.0

    def distortion(self, points: np.ndarray) -> float:
        """The most by which the map stretches a short way at any of these points.

        The stretch is greatest at the point farthest from the centre, and at right angles to the
        way there. So one kilometre of the map is laid there, and its true length is measured.
        PROJ's own scale factors would be infinite at the centre's antipode.
        """
        from pyproj import Geod

        x, y = farthest = points[np.hypot(*points.T).argmax()]
        if (radius := np.hypot(x, y)) < 1:
            return 0.0
        half_km = np.array([-y, x]) / radius / 2
        east, north = np.array([farthest - half_km, farthest + half_km]).T
        metres = Geod(ellps="WGS84").line_length(*self._projection(east, north, inverse=True))
        return round(max(1000 / max(metres, 1e-3) - 1, 0.0), 6)
