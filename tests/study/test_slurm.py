import pytest

from riskcore.errors import InputError
from riskcore.study.slurm import load_slurm_settings

JOBS = "jobs: 2\ncores: 8\nmemory: 8 GB\nwalltime: 02:00:00\n"


def load(text, tmp_path):
    (tmp_path / "slurm.yaml").write_text(text)
    return load_slurm_settings(tmp_path / "slurm.yaml")


def test_a_job_has_one_worker_per_core_and_its_time_as_written(tmp_path):
    options = load(JOBS + "host: 127.0.0.1", tmp_path).cluster_options()
    assert options["processes"] == options["cores"] == 8
    assert options["walltime"] == "02:00:00"
    assert options["scheduler_options"]["host"] == "127.0.0.1"


@pytest.mark.parametrize("network", ["", "host: 127.0.0.1\ninterface: lo"])
def test_the_scheduler_needs_exactly_one_network(network, tmp_path):
    with pytest.raises(InputError, match="either 'interface'"):
        load(JOBS + network, tmp_path)
