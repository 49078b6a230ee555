import pytest

from riskcore.monitoring.output import local_study, outputs


@pytest.fixture
def no_plots(monkeypatch):
    """Drawing takes seconds."""
    monkeypatch.setattr(outputs, "draw_figures", lambda assessment: {})


@pytest.fixture
def wording_only(monkeypatch, no_plots):
    """So does solving the study."""
    monkeypatch.setattr(local_study, "_interval_min", lambda sweep: 20.0)
