import json

import pytest

from riskcore.files import write_file
from riskcore.reporting import parts
from tests.reporting.results import HOSTILE, HOSTILE_STUDY, SAFETY_CASE, compute, render

# 24 columns of risks, which no page holds side by side.
WIDE_SWEEP = """sweeps:
  wide:
    model: longitudinal
    separation_nm: 30
    rnp_nm: [1, 2, 4]
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    tau_model: [mod0, mod1, mod2, mod3, mod4, mod5, mod6, mod7]
    interval_min: [4, 8, 12]
    table: {across: [tau_model, rnp_nm]}
"""

TABLE = {"caption": HOSTILE, "header": ["Cell", HOSTILE], "rows": [[HOSTILE, "a reason " * 30]]}
WIDE_TABLE = {
    "caption": "Outliers",
    "header": [*["Separation (NM)"] * 11, "Reason"],
    "rows": [[*"12345678901", "a long reason " * 9], [*"10987654321", ""]],
    "folded": False,
}
AGREEMENT = {
    "summary": ["Two of three cells agree.", HOSTILE],
    "sections": [
        {
            "title": "Less safe than claimed",
            "paragraphs": [HOSTILE],
            "tables": [TABLE | {"folded": False}, TABLE | {"folded": True}, WIDE_TABLE],
        }
    ],
    "scatter": [
        {
            "name": "intervals",
            "title": HOSTILE,
            "unit": "min",
            "log": False,
            "series": [{"label": HOSTILE, "printed": [1, 2], "computed": [1.1, 2.3]}],
        }
    ],
}


@pytest.fixture(scope="session")
def awkward_report(tmp_path_factory):
    """The folder of a report with wide tables, and markup wherever a user can put text."""
    out = tmp_path_factory.mktemp("report")
    study = compute(HOSTILE_STUDY.replace("sweeps:\n", WIDE_SWEEP), out)
    write_file(out / parts.AGREEMENT, json.dumps(AGREEMENT))
    return render(study, out)


@pytest.fixture(scope="session")
def safety_case(tmp_path_factory):
    """The folder of a study with cases, two targets, windows, cautions and uncertainty."""
    out = tmp_path_factory.mktemp("case")
    return render(compute(SAFETY_CASE, out), out)
