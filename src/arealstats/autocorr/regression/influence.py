"""How much each point sways a straight line (Belsley, Kuh and Welsch 1980)."""

import numpy as np

from arealstats.core.types import Array, Floats


def influence_on_line(x: Floats, y: Floats) -> dict[str, Array]:
    """Return the effects of leaving out each point, and whether any is large by R's limits."""
    from scipy.special import fdtr

    n, z, height = len(x), x - x.mean(), y - y.mean()
    spread = z @ z if np.ptp(x) > 0 and n > 2 else np.float64(np.nan)
    residual = height - z * (z @ height) / spread
    hat = 1 / n + z**2 / spread
    # Where the line runs through a point whatever its value, leaving it out tells nothing.
    rest = np.where(1 - hat > 1e-13, 1 - hat, np.nan)
    is_exact = residual @ residual <= 1e-26 * (y @ y)
    variance = np.nan if is_exact else residual @ residual / (n - 2)
    with np.errstate(all="ignore"):
        without = ((n - 2) * variance - residual**2 / rest) / (n - 3)
        pull = residual / rest / np.sqrt(without)
        measures = {
            "dfb_1_": pull * (1 / n - x.mean() * z / spread) / np.sqrt(x @ x / (n * spread)),
            "dfb_x": pull * z / np.sqrt(spread),
            "dffit": pull * np.sqrt(hat),
            "cov_r": (without / variance) ** 2 / rest,
            "cook_d": (residual / rest) ** 2 * hat / (2 * variance),
            "hat": hat,
        }
    large = (
        (np.abs(measures["dfb_1_"]) > 1)
        | (np.abs(measures["dfb_x"]) > 1)
        | (np.abs(measures["dffit"]) > 3 * np.sqrt(2 / max(n - 2, 1)))
        | (np.abs(1 - measures["cov_r"]) > 6 / max(n - 2, 1))
        | (fdtr(2, n - 2, measures["cook_d"]) > 0.5)
        | (hat > 6 / n)
    )
    return {"is_inf": large, **measures}
