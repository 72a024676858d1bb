"""Data for the tests of the models, and dense formulas from the papers to check them by."""

import numpy as np
import pandas as pd

import arealstats as ar

CRIME = "CRIME ~ INC + HOVAL"
COLUMBUS = ar.load_example("columbus")
COLUMBUS_W = ar.nb2listw(ar.poly2nb(COLUMBUS))
COLUMBUS_B = ar.nb2listw(ar.poly2nb(COLUMBUS), style="B")


def random_weights(n, kind, seed=0):
    """Weights of the kind "W" or "B" on a triangulation, or "knn" among nearest neighbours."""
    xy = np.random.default_rng(seed).random((n, 2))
    nb = ar.knn2nb(ar.knearneigh(xy, 4)) if kind == "knn" else ar.tri2nb(xy)
    return ar.nb2listw(nb, style="B" if kind == "B" else "W")


def simulated(listw, rho=0.0, lambda_=0.0, seed=0):
    """Draw y = ρWy + 1 + a − b + u, where u = λWu + ε."""
    n, generator = len(listw), np.random.default_rng(seed)
    w, frame = (
        listw.sparse.toarray(),
        pd.DataFrame(generator.normal(size=(n, 2)), columns=["a", "b"]),
    )
    errors = np.linalg.solve(np.eye(n) - lambda_ * w, generator.normal(size=n))
    frame["y"] = np.linalg.solve(np.eye(n) - rho * w, 1 + frame.a - frame.b + errors)
    return frame.set_axis(listw.ids)


def dense_loglik(y, x, w, rho, lambda_):
    """The concentrated log likelihood of the model with both terms."""
    first, second = np.eye(len(y)) - rho * w, np.eye(len(y)) - lambda_ * w
    squares = np.linalg.lstsq(second @ x, second @ first @ y, rcond=None)[1][0]
    determinants = np.linalg.slogdet(first)[1] + np.linalg.slogdet(second)[1]
    return determinants - len(y) / 2 * (np.log(2 * np.pi * squares / len(y)) + 1)


def dense_covariance(fit, x, w):
    """Invert the information of a normal vector, from its mean and covariance and their slopes."""
    n, beta, sigma2 = len(w), fit.coefficients.to_numpy(), fit.sigma2
    lag = np.linalg.inv(np.eye(n) - (fit.rho or 0) * w)
    error = np.linalg.inv(np.eye(n) - (fit.lambda_ or 0) * w)
    root, still = lag @ error, np.zeros(n)
    covariance = sigma2 * root @ root.T
    slopes = [(still, covariance / sigma2)]
    if fit.rho is not None:
        half = lag @ w @ covariance
        slopes.append((lag @ w @ lag @ x @ beta, half + half.T))
    if fit.lambda_ is not None:
        half = sigma2 * root @ w @ error @ root.T
        slopes.append((still, half + half.T))
    slopes += [(column, 0 * covariance) for column in (lag @ x).T]
    precision = np.linalg.inv(covariance)
    scaled = [(mean, precision @ spread) for mean, spread in slopes]
    return np.linalg.inv(
        [[m @ precision @ k + (s * t.T).sum() / 2 for k, t in scaled] for m, s in scaled]
    )


def design_of(frame):
    return np.column_stack([np.ones(len(frame)), frame.a, frame.b])
