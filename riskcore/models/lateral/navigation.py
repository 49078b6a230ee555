"""The cross-track error of an RNAV aircraft: the reports' laws, or a user's own."""

from typing import Annotated, Any

from pydantic import Field, model_validator

from riskcore.errors import InputError
from riskcore.models.lateral.laws import JohnsonSB, Laplace, Law, Mixture, Normal
from riskcore.models.values import Number, Structure

Scale = Annotated[Number, Field(ge=0.01, le=50)]
Shape = Annotated[Number, Field(ge=0.5, le=10)]

# By RNP and radar; 450-51, section 3.1.
RNP_LAWS = {
    (1.0, "no"): Mixture(JohnsonSB(1.2, 4.0), Laplace(0.2), 0.738),
    (2.0, "no"): Mixture(JohnsonSB(1.2, 8.0), Laplace(0.3), 0.738),
    (1.0, "yes"): Mixture(JohnsonSB(1.2, 3.0), Laplace(0.2), 0.0566),
    (2.0, "yes"): Mixture(JohnsonSB(1.2, 6.0), Laplace(0.3), 0.0566),
}
# Inferred: 450-54 gives no figure, and this one fits its GPS tables.
GPS_LAW = Normal(0.18)


class OwnLaw(Structure):
    """A core law, mixed with a double exponential if `tail_weight` is given."""

    tail_weight: Annotated[Number, Field(ge=0, le=1)] | None = Field(
        default=None, description="Share of the double exponential in the mixture"
    )
    tail_scale_nm: Scale | None = Field(default=None, description="Scale δ of that tail")

    @model_validator(mode="after")
    def _tail_is_whole(self) -> "OwnLaw":
        if (self.tail_weight is None) != (self.tail_scale_nm is None):
            raise InputError("give both tail_weight and tail_scale_nm, or neither")
        return self

    def core(self) -> Law:
        raise NotImplementedError

    def law(self) -> Law:
        if self.tail_weight is None or self.tail_scale_nm is None:
            return self.core()
        return Mixture(self.core(), Laplace(self.tail_scale_nm), self.tail_weight)


class JohnsonCore(OwnLaw):
    sb_shape: Shape = Field(description="η of the Johnson SB core")
    sb_width_nm: Scale = Field(description="λ, the whole width of the Johnson SB core")

    def core(self) -> Law:
        return JohnsonSB(self.sb_shape, self.sb_width_nm)


class NormalCore(OwnLaw):
    sigma_nm: Scale = Field(description="Standard deviation of the normal core")

    def core(self) -> Law:
        return Normal(self.sigma_nm)


class LaplaceCore(OwnLaw):
    scale_nm: Scale = Field(description="Scale of the double exponential core")

    def core(self) -> Law:
        return Laplace(self.scale_nm)


OWN_LAWS = (JohnsonCore, NormalCore, LaplaceCore)


def error_law(navigation: Any, radar: str) -> Law:
    """The law for an RNP, for `rnav2` or `gps`, or for a user's own structure."""
    if isinstance(navigation, OwnLaw):
        return navigation.law()
    if navigation == "gps":
        return GPS_LAW
    return RNP_LAWS[2.0 if navigation == "rnav2" else navigation, radar]
