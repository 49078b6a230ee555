import pytest

from tests.end_to_end.sandbox import Sandbox


@pytest.fixture
def sandbox(tmp_path):
    box = Sandbox(tmp_path)
    yield box
    box.stop_everything()
