"""What kind of study this is, as far as that decides the files and their columns."""

from dataclasses import dataclass

import numpy as np

from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.parameter_files import ParameterScan
from arealstats.io.satscan.settings import Settings
from arealstats.io.satscan_results import output_settings as output
from arealstats.scan import Network
from arealstats.scan.engine.significance import FEWEST_REPLICATES
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.options import ScanOptions

_MAPS = (output.KML, output.SHAPEFILES, output.GOOGLE_MAP)


@dataclass(frozen=True)
class Design:
    """A study that has been read, and the number of replicates with which it runs."""

    prepared: ParameterScan
    replicates: int

    @property
    def settings(self) -> Settings:
        """The parameter file's settings."""
        return self.prepared.settings

    @property
    def options(self) -> ScanOptions:
        """The scan's options."""
        return self.prepared.options

    @property
    def data_sets(self) -> tuple[Observations, ...]:
        """The observations of each data set."""
        return (self.prepared.observations, *self.prepared.observations.further_sets)

    @property
    def model(self) -> str:
        """The probability model."""
        return self.prepared.observations.model

    @property
    def has_categories(self) -> bool:
        """Whether a cluster has figures for each category."""
        return self.model in ("ordinal", "multinomial")

    @property
    def has_one_set_of_figures(self) -> bool:
        """Whether a cluster's figures fit in one row."""
        return len(self.data_sets) == 1 and not self.has_categories

    @property
    def in_space(self) -> bool:
        """Whether a cluster has locations."""
        return self.settings[prm.ANALYSIS] in prm.IN_SPACE

    @property
    def in_time(self) -> bool:
        """Whether a cluster has a time of its own."""
        return self.settings[prm.ANALYSIS] != prm.Analysis.SPATIAL

    @property
    def is_prospective(self) -> bool:
        """Whether a cluster has a recurrence interval."""
        return self.settings[prm.ANALYSIS] in prm.PROSPECTIVE

    @property
    def on_network(self) -> bool:
        """Whether the distances are those along a network."""
        return isinstance(self.options.zones, Network)

    @property
    def is_elliptic(self) -> bool:
        """Whether the clusters are ellipses."""
        return self.has_coordinates and self.settings[prm.ELLIPTIC]

    @property
    def has_coordinates(self) -> bool:
        """Whether the results give coordinates. On a network they do only if some are needed."""
        study = self.prepared.observations
        if study.points is None or self.settings[prm.USES_NEIGHBOURS]:
            return False
        if isinstance(network := self.options.zones, Network):
            is_mapped = study.longlat and any(self.settings[row] for row in _MAPS)
            is_measured = network.links.shape[1] < 3 or network.links.iloc[:, 2].isna().any()
            if not (is_mapped or is_measured or self.settings[output.CARTESIAN_MAP]):
                return False
        return bool(np.isfinite(study.points.xy).all())

    @property
    def is_on_the_earth(self) -> bool:
        """Whether the results give latitudes and longitudes."""
        return self.has_coordinates and self.prepared.observations.longlat

    @property
    def has_population(self) -> bool:
        """Whether a cluster has people of its own."""
        return self.model == "bernoulli" or (self.model == "poisson" and self.in_space)

    @property
    def is_stratified_by_time(self) -> bool:
        """Whether a cluster is compared only with the rest of the map at its own time."""
        return self.options.time_adjustment == "nonparametric"

    @property
    def has_likelihood_ratio(self) -> bool:
        """Whether SaTScan calls the score a log likelihood ratio, and not a test statistic."""
        return self.model != "permutation" and not self.is_stratified_by_time

    @property
    def has_pvalues(self) -> bool:
        """Whether there are enough replicates for SaTScan to give p-values."""
        return self.replicates >= FEWEST_REPLICATES

    def study_period(self) -> tuple[object, object]:
        """Return the first and the last day, or generic time."""
        periods = self.prepared.observations.periods
        return periods.shown(periods.edges[0]), periods.shown(periods.edges[-1] - 1)
