"""Places on a flat map, with the land around them. The coastlines are Natural Earth's, in the public domain."""

import json
from collections.abc import Iterator, Mapping, Sequence
from importlib import resources
from typing import Any

import numpy as np

from lexfront.exact.arrays import Floats

_UNITS = 2000
"""The places' longer extent on the map. Coasts are rounded to whole units."""
_REACH = 1.4
"""How far land is drawn from the centre, in such extents: enough to fill a frame of any usual form."""
_LEAST_EXTENT, _LEAST_FOR_LAND = 0.01, 0.5
"""In degrees. Within one town, these coastlines would put streets into the sea."""
_KM_PER_DEGREE = 111.195


def map_data(networks: Sequence[Mapping[str, tuple[float, float]]]) -> dict[str, Any] | None:
    """One map for the latitudes and longitudes of several networks. East and south are positive on it."""
    everywhere = np.array([spot for places in networks for spot in places.values()], dtype=float)
    if not everywhere.size:
        return None
    west, east = _narrowest_span(everywhere[:, 1])
    south, north = everywhere[:, 0].min(), everywhere[:, 0].max()
    centre = np.array([west + east, south + north]) / 2
    squeeze = max(float(np.cos(np.radians(centre[1]))), 0.2)
    extent = max((east - west) * squeeze, north - south, _LEAST_EXTENT)
    scale = np.array([squeeze, -1]) * _UNITS / extent

    def drawn(latitude: float, longitude: float) -> list[float]:
        offset = [(longitude - centre[0] + 180) % 360 - 180, latitude - centre[1]]
        return [round(value, 1) for value in (offset * scale).tolist()]

    return {
        "size": np.abs([east - west, north - south] * scale).tolist(),
        "kmPerUnit": _KM_PER_DEGREE * extent / _UNITS,
        "land": "".join(_land(centre, scale)) if extent >= _LEAST_FOR_LAND else None,
        "places": [[[name, drawn(*spot)] for name, spot in places.items()] for places in networks],
    }


def _narrowest_span(longitudes: Floats) -> tuple[float, float]:
    """The western and eastern ends. Across the date line, the eastern one is over 180."""
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    west = float(ordered[gaps.argmax()])
    return west, west + 360 - float(gaps.max())


def _land(centre: Floats, scale: Floats) -> Iterator[str]:
    """An SVG path for each shore within reach. What lies beyond is pressed onto the map's edge."""
    reach = _REACH * _UNITS
    for steps in json.loads(resources.files("lexfront.outputs.assets").joinpath("coasts.json").read_bytes())["rings"]:
        ring = np.reshape(steps, (-1, 2)).cumsum(axis=0) / 100 - centre
        for turn in (-360, 0, 360):
            corners = (ring + np.array([turn, 0])) * scale
            if (corners.min(axis=0) < reach).all() and (corners.max(axis=0) > -reach).all():
                yield _path(corners.clip(-reach, reach).round())


def _path(corners: Floats) -> str:
    """The ring without its repeated corners, and those in the middle of a straight line."""
    corners = corners[(corners != np.roll(corners, 1, axis=0)).any(axis=1)]
    before, after = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    corners = corners[before[:, 0] * after[:, 1] != before[:, 1] * after[:, 0]]
    if len(corners) < 3:
        return ""
    x, y, *steps = np.diff(corners, axis=0, prepend=0).astype(int).ravel().tolist()
    return f"M{x} {y}l{' '.join(map(str, steps))}z".replace(" -", "-")
