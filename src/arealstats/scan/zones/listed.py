"""Zones given one by one."""

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Self, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.alignment.ids import warn_if_ids
from arealstats.core.errors import InputError, warn
from arealstats.core.types import Areas, Floats, Ints
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.structure import Neighbours
from arealstats.scan.zones.families import NOT_A_ZONE, Block, Zones, chains_block, homes_by_size

ZoneList: TypeAlias = Sequence[Areas | Set[int] | Set[str]]


class ListedZones(Zones):
    """Zone r is ``members[starts[r]:stops[r]]``; the ranges may overlap."""

    def __init__(self, members: Ints, starts: Ints, stops: Ints) -> None:
        self.members, self.starts, self.stops = members, starts, stops
        self.homes = homes_by_size(stops - starts)

    @classmethod
    def of(cls, zones: Sequence[Ints]) -> Self:
        """Build from one array of positions per zone."""
        bounds = np.cumsum([0, *map(len, zones)])
        return cls(np.concatenate(zones), bounds[:-1], bounds[1:])

    def zone(self, root: int) -> Ints:
        """Return one zone's areas."""
        return self.members[self.starts[root] : self.stops[root]]

    def build(self, roots: Ints) -> Block:
        block = chains_block(roots, [self.zone(root) for root in roots])
        block.factors[:] = NOT_A_ZONE
        block.factors[block.starts[1:] - 1] = 1.0
        return block


class ListedChains(Zones):
    """Chains that are already known; every beginning of one is a zone."""

    def __init__(self, chains: Sequence[Ints]) -> None:
        self.chains = chains
        self.homes = homes_by_size(np.array([len(chain) for chain in chains], np.int64))

    def build(self, roots: Ints) -> Block:
        return chains_block(roots, [self.chains[root] for root in roots])


def within_limit(chain: Ints, weights: Floats, limit: float) -> Ints:
    """Return the longest beginning of a chain whose weights add up to at most `limit`."""
    return chain[: np.searchsorted(weights[chain].cumsum(), limit, "right")]


def _as_list(zones: object) -> ZoneList:
    """Return the zones that an argument holds, and question those that are likely to be a slip."""
    if isinstance(zones, pd.DataFrame):
        raise InputError(
            "zones must be a list of zones; from a table of zone and id, make one with "
            "table.groupby('zone')['id'].agg(list)"
        )
    if isinstance(zones, Neighbours) and not (zones.origins == zones.indices).any():
        warn(
            "zones is a neighbour list, so each area's neighbours, without the area, were taken "
            "as one zone; for connected zones of any shape, pass Flexible(nb)"
        )
    zones = getattr(zones, "zones", zones)  # as `elliptic_zones` and `dmst_zones` return them
    if isinstance(zones, Mapping):
        zones = list(zones.values())
    listed = list(zones) if isinstance(zones, Iterable) and not isinstance(zones, str) else []
    if not listed:
        raise InputError("zones must be a list of zones, and not empty")
    if len(listed) > 1 and all(np.isscalar(zone) for zone in listed):
        warn(
            "zones is a flat list, so each of its areas was taken as a zone by itself; for one "
            "zone of them all, put the list inside another"
        )
    return listed


def read_zones(zones: ZoneList, ids: pd.Index) -> list[Ints]:
    """Check a list of zones, each of positions or of ids as text."""
    zones = _as_list(zones)
    checked: list[Ints] = []
    numbered: list[Ints] = []
    for number, zone in enumerate(zones):
        members = np.atleast_1d(sorted(zone) if isinstance(zone, Set) else zone)
        are_numbers = members.dtype.kind in "iu" and members.ndim == 1 and members.size > 0
        if not (are_numbers and members.min() >= 0 and members.max() < len(ids)):
            given = zone if isinstance(zone, pd.Series) and members.dtype == bool else members
            members = positions_of(f"zone {number}", given, ids)
        if len(members) == 0 or len(set(members.tolist())) < len(members):
            raise InputError(f"zone {number} is empty or names an area twice")
        checked.append(members.astype(np.int64))
        if are_numbers:
            numbered.append(members)
    if numbered:
        warn_if_ids("zones", np.concatenate(numbered), ids)
    return checked


def read_orders(orders: Sequence[Areas], ids: pd.Index) -> list[Ints]:
    """Check lists of areas whose order matters."""
    is_list = isinstance(orders, Sequence | np.ndarray | pd.Series) and not isinstance(orders, str)
    if not is_list or any(np.isscalar(order) or isinstance(order, Set) for order in orders):
        raise InputError(
            "orders must be a list of lists, each of a centre and then its neighbours from the "
            "nearest on"
        )
    return read_zones(list(orders), ids)
