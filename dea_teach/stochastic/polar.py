"""A vector of outputs as a length and a mix, which is given by angles or by shares."""

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Matrix, Vector
from ..base.errors import DataError


def to_polar(y: ArrayLike) -> tuple[Vector, Matrix]:
    """The length of each row of outputs, and its angles in radians: one fewer than the outputs.

    Angle k lies between output k's axis and the outputs from k on. It is 0 if the later are zero.
    For p outputs,

        length = √(y1² + ... + yp²),     cos(angle k) = yk / √(yk² + ... + yp²).

    References
    ----------
    Löthgren (1997), "A multiple output stochastic ray frontier production model", paper V of his
    thesis at the Stockholm School of Economics, equation 2.4.

    Examples
    --------
    >>> length, angles = to_polar([3, 4])
    >>> print(length, np.degrees(angles).round())
    5.0 [53.]
    """
    outputs = np.atleast_1d(np.asarray(y, dtype=float))
    if not (np.isfinite(outputs) & (outputs >= 0)).all():
        raise DataError("Outputs must be finite and not negative, with one unit in each row.")
    # For each k, the length of the outputs from k on.
    tail_lengths = np.flip(np.hypot.accumulate(np.flip(outputs, axis=-1), axis=-1), axis=-1)
    length = np.take(tail_lengths, 0, axis=-1)
    # The tangent gives the same angle as the cosine, also where the outputs from k on are all zero.
    angles = np.arctan2(tail_lengths[..., 1:], outputs[..., :-1])
    return length, angles


def from_polar(length: ArrayLike, angles: ArrayLike) -> Matrix:
    """The outputs that have this length and these angles: the inverse of `to_polar`.

        yk = length × sin(angle 1) × ... × sin(angle k-1) × cos(angle k),

    where the last output has no cosine.

    References
    ----------
    Löthgren (1997), "A multiple output stochastic ray frontier production model", paper V of his
    thesis at the Stockholm School of Economics, equation 2.3.

    Examples
    --------
    >>> from_polar(*to_polar([[1, 2, 2]])).round(9).tolist()
    [[1.0, 2.0, 2.0]]
    """
    theta = np.atleast_1d(np.asarray(angles, dtype=float))
    one = np.ones((*theta.shape[:-1], 1))
    products_of_sines = np.cumprod(np.concatenate([one, np.sin(theta)], axis=-1), axis=-1)
    cosines = np.concatenate([np.cos(theta), one], axis=-1)
    return np.expand_dims(length, -1) * products_of_sines * cosines


def to_shares(y: Matrix) -> tuple[Vector, Matrix]:
    """The length of each row of outputs, and each output's share of its square: (yk / length)².

    The last output's share is left out, because the shares add up to 1. So whichever output comes
    last, the same functions are linear in the shares, and the same functions are quadratic.

    Examples
    --------
    >>> length, shares = to_shares(np.array([[3.0, 4.0]]))
    >>> print(length, shares)
    [5.] [[0.36]]
    """
    length = np.hypot.reduce(y, axis=1)
    shares = (y / length[:, None]) ** 2
    return length, shares[:, :-1]
