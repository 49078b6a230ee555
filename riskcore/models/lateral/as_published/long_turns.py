"""The rule for the length of a turn that 440-25 and 440-26 share."""

from riskcore.models.lateral.route_risk import Method
from riskcore.models.lateral.turns import Turn
from riskcore.models.points import Floats


class LongTurns(Method):
    def half_length(self, turn: Turn) -> Floats:
        """Inferred: every turn lasts as long as one that begins at the limit."""
        return turn.points.numbers("initiation_limit_nm")
