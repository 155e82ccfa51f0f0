"""The directional distance (Chambers, Chung and Färe 1996; Chung, Färe and Grosskopf 1997)."""

import cvxpy as cp

from ..base.arrays import Matrix, Vector
from ..base.technologies import Returns
from .formulations import mix, scale_limits


def needs_idle_weights(B: Matrix, rts: Returns) -> bool:
    """Whether there are bad outputs, and the units cannot be scaled down to cut them."""
    return B.shape[1] > 0 and rts in ("vrs", "ndrs")


def directional_distance(
    x0: Vector,
    y0: Vector,
    b0: Vector,
    gx: Vector,
    gy: Vector,
    gb: Vector,
    X: Matrix,
    Y: Matrix,
    B: Matrix,
    rts: Returns,
) -> cp.Problem:
    """Go as many steps beta as possible: gx less input, gy more output and gb less bad output.

    Bad outputs are weakly disposable: they can be cut only together with the good ones. Where
    units cannot be scaled down, that needs weights for the part of each that is idle, which uses
    inputs and makes nothing (Kuosmanen 2005).
    """
    beta = cp.Variable(name="beta")
    if needs_idle_weights(B, rts):
        active = cp.Variable(len(X), nonneg=True, name="weights")
        idle = cp.Variable(len(X), nonneg=True, name="idle_weights")
        weights = active + idle
        limits = scale_limits(weights, rts)
    else:
        weights, limits = mix(len(X), rts)
        active = weights

    constraints = [
        *limits,
        X.T @ weights <= x0 - beta * gx,
        Y.T @ active >= y0 + beta * gy,
    ]
    if B.shape[1] > 0:
        constraints.append(B.T @ active == b0 - beta * gb)
    return cp.Problem(cp.Maximize(beta), constraints)
