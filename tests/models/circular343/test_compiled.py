"""The disk cache of compiled code, tried on a toy kernel in processes of their own."""

import os
import subprocess
import sys

from tests.commands import CHECKOUT

HELPER = """
from riskcore.models.circular343.integrals.compiled import helper
FACTOR = {}
@helper
def scaled(x):
    return FACTOR * x
"""
ENTRY = """
from riskcore.models.circular343.integrals.compiled import kernel
from toy_helper import scaled
@kernel("f8(f8)")
def entry(x):
    return scaled(x)
print(entry(1.0), "loaded" if entry.stats.cache_hits else "compiled")
"""


def python(folder, *arguments, **more):
    env = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    env |= {"PYTHONPATH": str(CHECKOUT), **more}
    command = [sys.executable, "-B", *arguments]
    return subprocess.check_output(command, cwd=folder, env=env, text=True).strip()


def run_toy(folder, factor, **env):
    (folder / "toy_helper.py").write_text(HELPER.format(factor))
    if not (folder / "toy.py").exists():
        (folder / "toy.py").write_text(ENTRY)
    return python(folder, "toy.py", **env)


def test_the_cache_follows_an_edit_in_another_file_and_mends_itself(tmp_path):
    assert run_toy(tmp_path, 2) == "2.0 compiled"
    assert run_toy(tmp_path, 3) == "3.0 compiled"
    for path in tmp_path.glob("__pycache__/*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    assert run_toy(tmp_path, 3) == "3.0 compiled"
    assert run_toy(tmp_path, 3) == "3.0 loaded"


def test_it_runs_with_nowhere_to_write(tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # a file in a folder's place stops root too
    assert run_toy(tmp_path, 2, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "2.0 compiled"


def test_the_same_track_does_not_import_numba(tmp_path):
    script = """
import sys, riskcore
riskcore.risk("longitudinal", separation_nm=20, rnp_nm=2, speed_scale_kt=5.5, speed_limit_kt=75,
              interval_min=4)
print("numba" in sys.modules)
"""
    assert python(tmp_path, "-c", script) == "False"
