"""The text of the parameters and results that the scans share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.core.interface.parameters import documented as core

documented = Glossary(
    """
coords : array of shape (n, 2), DataFrame or GeoSeries
    Each area's location, x then y. Polygons give their planar centroids. Its index gives the ids.
cases : array, Series or str
    The cases in each area. Text names a column of `coords`, if that is a frame.
pop : array, Series or str
    The people at risk in each area. Text names a column of `coords`, if that is a frame.
zones : Flexible, Elliptic, ByFlow, Network, NeighbourOrder, Circular or list, optional
    Where to look, in place of circles. A list holds your own zones, each a list of positions or of
    ids as text; choose them without looking at the data, or the p-values do not hold.
w : Neighbours, weights or a 0/1 matrix
    Which areas touch. A matrix may be dense or sparse.
ex : array, Series or str, optional
    Expected counts, as from `expected_counts`; by default in proportion to `pop`.
nsim : int
    The number of null replicates.
alpha : float
    Report the clusters whose p-value is at most this.
ubpop : float
    The largest share of the population in a zone.
ubd : float
    A zone stays within this share of the map's diameter from its first area.
planar_ubd : bool
    Measure `ubd` for planar coordinates in the plane. smerc measures it as if they were degrees,
    whatever `longlat` says.
longlat : bool
    Read the coordinates as degrees, and measure kilometres on the ellipsoid.
cl : dask.distributed.Client or concurrent.futures.Executor, optional
    Run the replicates there. The result is the same.
type : {"poisson", "binomial"}
    The likelihood by which a zone is scored.
min_cases : int
    The fewest cases in a cluster of high rate.
simdist : {"multinomial", "poisson", "binomial", "hypergeometric"}
    The null distribution. The last, which smerc lacks, is that of SaTScan's Bernoulli model.
rates : {"high", "low", "both"}
    What to look for. smerc looks for high rates only.
k : int
    A zone lies among this many nearest areas of its first, that one included.
alpha1 : float
    A zone holds only areas whose own middle p-value is below this.
shape : sequence of float
    The ratios of the ellipses' axes.
nangle : sequence of int
    The number of angles to try for each shape.
total : float, optional
    Rescale the flows to add up to this.
""",
    """
ScanResult
    The significant ``clusters``, most likely first, or else the most likely one alone. Each has
    ``ids``, ``locids``, ``cases``, ``population``, ``expected``, ``smr``, ``rr``, ``loglikrat``,
    ``test_statistic`` and ``pvalue``; see `Cluster`. ``labels`` gives each area's cluster.
ScoredZones
    The zones, as arrays of positions, with an array for each of their scores and sums.
list
    The zones, each an array of positions.
""",
    base=core,
)
