"""The mixed-effect smoothing spline, written with whole matrices: slow and obvious."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import block_diag


def roughness_matrix(knots):
    """By Gauss quadrature, which is exact here, on scipy's natural splines."""
    nodes, weights = np.polynomial.legendre.leggauss(3)
    steps = np.diff(knots)[:, None]
    places = (knots[:-1, None] + steps * (nodes + 1) / 2).ravel()
    second = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(places, 2)
    return second.T @ ((steps * weights / 2).ravel()[:, None] * second)


def henderson(values, membership, penalty, smoothing, shift_ratio):
    """Solve for the curve and every shift at once. Gives the curve, GCV and the covariance / σ²."""
    genes, samples = np.nonzero(~np.isnan(values))
    design = np.hstack([membership[samples], np.eye(len(values))[genes]])
    observed = values[genes, samples]
    prior = block_diag(smoothing * penalty, np.eye(len(values)) / shift_ratio)
    inverse = np.linalg.inv(design.T @ design + prior)
    hat = design @ inverse @ design.T
    gcv = ((observed - hat @ observed) ** 2).sum() / (len(observed) - np.trace(hat)) ** 2
    size = len(penalty)
    return (inverse @ design.T @ observed)[:size], gcv, inverse[:size, :size]
