"""Running the product's commands in real processes."""

import subprocess
import sys
import time
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent


def run_command(*words, expect=0, timeout=300, **options):
    done = subprocess.run(
        list(map(str, words)), capture_output=True, text=True, timeout=timeout, **options
    )
    assert done.returncode == expect, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def riskcore(*arguments, **options):
    return run_command(BIN / "riskcore", *arguments, **options)


def wait_until(condition, seconds=120):
    """The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return result
