"""The error of a VOR aircraft that is anywhere on its leg, as one law.

With g(u; x) the error's density at x from the VOR, and b(x) the distance that a splay adds there,

    Py = (1/L) ∫ 2W ∫ f(y) g(S + b(x) - y; x) dy dx = 2W ∫ f(y) G(S - y) dy
    G(u) = (1/L) ∫ g(u + b(x); x) dx over 0..L

so a whole leg costs one convolution, as one sample of it does.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from riskcore.models.lateral.interpolation import LogTable
from riskcore.models.lateral.laws import Density
from riskcore.models.lateral.quadrature import integrate
from riskcore.models.points import Floats, Indices

# At the VOR the error is nil, so G has a logarithmic peak at 0. Less than this counts as 0.
_NIL_NM = 1e-13
_ROUND_THE_PEAK_NM = np.outer([-1, 1], 8.0 ** -np.arange(10)).ravel()


@dataclass(frozen=True)
class LegError:
    """`unit_error` is the law 1 NM from the VOR. It grows in proportion up to `growth_end_nm`.

    From `splay_start_nm` on, the routes part by `splay` NM for each NM flown.
    """

    unit_error: Density
    length_nm: float
    growth_end_nm: float
    splay_start_nm: float
    splay: float

    def density(self, y: Floats) -> Floats:
        logarithm = np.log(np.maximum(np.abs(y), _NIL_NM))
        density = np.empty(y.shape)
        for sign, side in ((1, y >= 0), (-1, y < 0)):
            density[side] = _table(self, sign)(logarithm[side])
        return density

    def landmarks(self) -> Floats:
        ends_nm = self._bends_nm()[1:, None]
        marks = self._growth(ends_nm) * self.unit_error.landmarks() - self._parting_nm(ends_nm)
        return np.union1d(marks, [0, *_ROUND_THE_PEAK_NM])

    def mean_over_leg(self, u: Floats) -> Floats:
        """G(u), integrated over ln x, in which the peak near the VOR is broad."""

        def integrand(owner: Indices, log_x: Floats) -> Floats:
            x = np.exp(log_x)
            growth = self._growth(x)
            scaled = (u[owner, None] + self._parting_nm(x)) / growth
            return self.unit_error.density(scaled) * x / growth

        cuts_nm = np.maximum(self._cuts_nm(u), _NIL_NM)
        return integrate(integrand, np.log(cuts_nm)) / self.length_nm

    def _growth(self, from_vor_nm: Floats) -> Floats:
        return np.minimum(from_vor_nm, self.growth_end_nm)

    def _parting_nm(self, from_vor_nm: Floats) -> Floats:
        return self.splay * np.maximum(from_vor_nm - self.splay_start_nm, 0)

    def _bends_nm(self) -> Floats:
        """Between these, growth and parting are linear."""
        bends_nm = [0, self.growth_end_nm, self.splay_start_nm, self.length_nm]
        return np.unique(np.minimum(bends_nm, self.length_nm))

    def _cuts_nm(self, u: Floats) -> Floats:
        """The bends, and each x at which u + b(x) passes a landmark of the error there."""
        bends_nm, marks = self._bends_nm(), self.unit_error.landmarks()
        cuts_nm = [np.tile(bends_nm, (u.size, 1))]
        for ends_nm in pairwise(bends_nm):
            near, far = (
                u[:, None] + self._parting_nm(x) - marks * self._growth(x) for x in ends_nm
            )
            share = np.divide(near, near - far, out=np.zeros(near.shape), where=near * far < 0)
            cuts_nm.append(ends_nm[0] + share * (ends_nm[1] - ends_nm[0]))
        return np.hstack(cuts_nm)


@lru_cache(maxsize=2048)
def _table(leg: LegError, sign: int) -> LogTable:
    """G on one side of its peak, against ln |u|."""
    return LogTable(lambda logarithm: leg.mean_over_leg(sign * np.exp(logarithm)))
