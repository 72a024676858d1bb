"""The circle that a map draws around a cluster."""

import numpy as np

from arealstats.core.geometry.distances import SATSCAN_RADIUS_KM
from arealstats.core.types import Floats
from arealstats.io.satscan_results.figures import ClusterFindings

_LEAST_RADIUS = 0.01544  # km: as in SaTScan, a cluster of one point can still be seen and picked
_VERTICES = 360


def outline(found: ClusterFindings) -> Floats:
    """Return the longitudes and latitudes of a closed ring that runs clockwise from the north.

    A ring that crosses the 180th meridian goes on beyond 180, and so stays in one piece.
    """
    longitude, latitude = np.radians(found.cluster.centroid)
    arc = max(float(found.overall["RADIUS"]), _LEAST_RADIUS) / SATSCAN_RADIUS_KM
    bearings = np.radians(np.append(np.arange(_VERTICES), 0) * 360 / _VERTICES)
    sines = np.sin(latitude) * np.cos(arc) + np.cos(latitude) * np.sin(arc) * np.cos(bearings)
    eastward = np.arctan2(
        np.sin(bearings) * np.sin(arc) * np.cos(latitude), np.cos(arc) - np.sin(latitude) * sines
    )
    return np.degrees(np.column_stack([longitude + eastward, np.arcsin(np.clip(sines, -1, 1))]))
