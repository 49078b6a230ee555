import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.commands import riskcore

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shipped_results(tmp_path_factory):
    """A finished run of the shipped study. RISKCORE_SHIPPED_RESULTS names a folder to reuse."""
    out = Path(os.environ.get("RISKCORE_SHIPPED_RESULTS") or tmp_path_factory.mktemp("shipped"))
    riskcore("run", "--out", out, timeout=1800)
    return out
