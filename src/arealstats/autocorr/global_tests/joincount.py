"""Join counts: autocorrelation of categories (Cliff and Ord 1981, chapter 1)."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.autocorr.analytic import WeightSums, analytic_test, weight_sums
from arealstats.autocorr.global_tests.permutation import permute, ranked_test
from arealstats.autocorr.inputs import require_size
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.results import AnalyticTest, JoinCountTests, MonteCarloTest
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_labels
from arealstats.core.errors import InputError
from arealstats.core.kernels.jit import kernel
from arealstats.core.types import Alternative, Floats, Ints, Labels
from arealstats.random.stream import Seed
from arealstats.weights.operations import usable_weights
from arealstats.weights.structure import Weights, WeightsLike

Sampling: TypeAlias = Literal["nonfree", "free"]
MOST_LEVELS = 1000


def read_categories(
    fx: object, listw: object, zero_policy: bool | None
) -> tuple[Weights, Ints, pd.Index]:
    """Check a categorical variable; return the weights, each area's code and the categories."""
    weights = usable_weights(listw, zero_policy)
    require_size(weights)
    codes, levels = as_labels("fx", fx, weights.ids)
    if codes.min() == codes.max():
        raise InputError("fx is constant; join counts need at least two categories")
    if len(levels) > MOST_LEVELS:
        raise InputError(
            f"fx has {len(levels):,} categories; cut a continuous variable into classes"
        )
    return weights, codes, levels


@kernel
def _same_colour(
    orders: Ints, codes: Ints, levels: int, indptr: Ints, indices: Ints, w: Floats
) -> Floats:
    """Add up the weights of the joins within each category, for each permutation in `orders`."""
    joins = np.zeros((len(orders), levels))
    for row in range(len(orders)):
        colour = codes[orders[row]]
        for i in range(len(codes)):
            own = 0.0
            for k in range(indptr[i], indptr[i + 1]):
                own += w[k] * (colour[indices[k]] == colour[i])
            joins[row, colour[i]] += own
    return joins / 2


def _joins(weights: Weights, codes: Ints, levels: int, orders: Ints | None = None) -> Floats:
    nb = weights.neighbours
    orders = np.arange(len(nb), dtype=np.int32)[None] if orders is None else orders
    return _same_colour(orders, codes, levels, nb.indptr, nb.indices, weights.values)


def _falling(count: float | Floats, terms: int) -> Floats:
    """Return the falling factorial, count · (count - 1) · ..., of so many terms."""
    return np.prod(np.array([count - k for k in range(terms)]), axis=0)


def _moments(
    constants: WeightSums, two: Floats, three: Floats, four: Floats
) -> tuple[Floats, Floats]:
    """Return a join count's mean and variance.

    `two` is the chance that a link is a join of the kind counted. `three` is the chance that two
    links with an area in common both are, and `four` the same for two links without one.
    """
    _, s0, s1, s2 = constants
    mean = s0 * two / 2
    return mean, (s1 * two + (s2 - 2 * s1) * three + (s0**2 + s1 - s2) * four) / 4 - mean**2


def _same_colour_moments(constants: WeightSums, sizes: Floats) -> tuple[Floats, Floats]:
    return _moments(constants, *(_falling(sizes, k) / _falling(constants.n, k) for k in (2, 3, 4)))


@documented
def joincount_test(
    fx: Labels,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    sampling: Sampling = "nonfree",
    adjust_n: bool = True,
) -> JoinCountTests[AnalyticTest]:
    """Test each category's count of same-colour joins (R: ``joincount.test``).

    Parameters
    ----------
    sampling : {"nonfree", "free"}
        Take the categories as drawn without replacement, or with it.

    Examples
    --------
    >>> ar.joincount_test(list("aaabbb"), ar.nb2listw(ar.cell2nb(1, 6), style="B"))["a"].estimate
    2.0
    """
    alternative = checks.alternative(alternative)
    checks.choice("sampling", sampling, Sampling)
    weights, codes, levels = read_categories(fx, listw, zero_policy)
    constants = weight_sums(weights, checks.flag("adjust_n", adjust_n))
    sizes = np.bincount(codes, minlength=len(levels)).astype(float)
    with np.errstate(all="ignore"):
        if sampling == "free":
            means, variances = _moments(constants, *((sizes / len(codes)) ** k for k in (2, 3, 4)))
        else:
            means, variances = _same_colour_moments(constants, sizes)
    method = f"Join count test under {sampling} sampling"
    rows = zip(_joins(weights, codes, len(levels))[0], means, variances, levels, strict=True)
    tests = (
        analytic_test(
            joins,
            mean,
            variance,
            alternative=alternative,
            method=method,
            label=f"Same colour statistic ({level})",
        )
        for joins, mean, variance, level in rows
    )
    return JoinCountTests(tuple(levels), tuple(tests))


@documented
def joincount_mc(
    fx: Labels,
    listw: WeightsLike,
    nsim: int,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    seed: Seed = None,
) -> JoinCountTests[MonteCarloTest]:
    """Test each category's same-colour joins by permutation (R: ``joincount.mc``).

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6), style="B")
    >>> ar.joincount_mc(list("aaabbb"), lw, nsim=99, seed=1)["b"].statistic
    2.0
    """
    alternative = checks.alternative(alternative)
    weights, codes, levels = read_categories(fx, listw, zero_policy)
    observed = _joins(weights, codes, len(levels))[0]
    simulated = permute(
        len(codes),
        nsim,
        seed,
        lambda orders: _joins(weights, codes, len(levels), orders),
        len(weights.values),
    )
    method = "Monte-Carlo simulation of join-count statistic for {}".format
    tests = (
        ranked_test(observed[k], simulated[:, k].copy(), alternative, method(level))
        for k, level in enumerate(levels)
    )
    return JoinCountTests(tuple(levels), tuple(tests))


def _total_variance(constants: WeightSums, sizes: Floats) -> float:
    """Return the variance of the count of all joins between different colours."""
    n, s0, s1, s2 = constants
    n2, n3, n4 = (_falling(n, k) for k in (2, 3, 4))
    # Sums of the products of the sizes of two, three and four different categories.
    _, _, pairs, triples, quadruples = np.append(np.poly(-sizes), [0, 0])[:5]
    apart = s0**2 + s1 - s2

    def fourth(areas: float) -> Floats:
        return (s1 - s2) / n4 + 2 * s0**2 * (2 * areas - 3) / (n2 * n4)

    total = (s2 / n2 - 4 * apart * (n - 1) / n4) * pairs
    total += ((2 * s1 - 5 * s2) / n3 + 12 * apart / n4 + 8 * s0**2 / (n3 * (n - 1))) * triples
    # R counts islands in this term's n and in no other.
    total += 4 * fourth(sizes.sum()) * np.poly(-(sizes**2))[2]
    return float(total - 8 * fourth(n) * quadruples) / 4


@documented
def joincount_multi(
    fx: Labels, listw: WeightsLike, *, zero_policy: bool | None = None, adjust_n: bool = True
) -> pd.DataFrame:
    """Count the joins within and between all categories (R: ``joincount.multi``).

    Returns
    -------
    DataFrame
        A row for each pair of categories and "Jtot" for all mixed joins, with the columns
        ``joincount``, ``expected``, ``variance`` and ``z_value``.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6), style="B")
    >>> ar.joincount_multi(list("aaabbb"), lw).joincount.to_dict()
    {'a:a': 2.0, 'b:b': 2.0, 'b:a': 1.0, 'Jtot': 1.0}
    """
    weights, codes, levels = read_categories(fx, listw, zero_policy)
    constants = weight_sums(weights, checks.flag("adjust_n", adjust_n))
    nb, k, n = weights.neighbours, len(levels), constants.n
    ends = codes[nb.origins], codes[nb.indices]
    table = sparse.coo_array((weights.values / 2, ends), shape=(k, k)).toarray()
    sizes = np.bincount(codes, minlength=k).astype(float)
    r, s = np.tril_indices(k, -1)
    a, b, mixed = sizes[r], sizes[s], table[r, s] + table[s, r]
    with np.errstate(all="ignore"):
        same_mean, same_variance = _same_colour_moments(constants, sizes)
        mixed_mean, mixed_variance = _moments(
            constants,
            2 * a * b / _falling(n, 2),
            a * b * (a + b - 2) / _falling(n, 3),
            4 * _falling(a, 2) * _falling(b, 2) / _falling(n, 4),
        )
        joins = np.concatenate([np.diag(table), mixed, [mixed.sum()]])
        mean = np.concatenate([same_mean, mixed_mean, [mixed_mean.sum()]])
        variance = np.concatenate(
            [same_variance, mixed_variance, [_total_variance(constants, sizes)]]
        )
        z = np.where(variance > 1e-11 * mean**2, (joins - mean) / np.sqrt(variance), np.nan)
    names = [
        f"{levels[i]}:{levels[j]}" for i, j in zip([*range(k), *r], [*range(k), *s], strict=True)
    ]
    columns = {"joincount": joins, "expected": mean, "variance": variance, "z_value": z}
    return pd.DataFrame(columns, index=[*names, "Jtot"])
