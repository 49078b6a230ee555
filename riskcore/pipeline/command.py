"""Running a study from Python.

Snakemake changes the working directory, takes over signals and needs an event loop of its own,
which a notebook or a thread cannot give it. So the command runs in a process of its own.
"""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from riskcore.errors import InputError, RunError
from riskcore.pipeline.stopping import OWNER_VARIABLE
from riskcore.study.study import Study, load_study

_ERROR_PREFIX = "error: "
_BAD_INPUT = 2


def run_study(
    study: Path, out: Path, *, cores: int | None = None, scheduler: str | None = None
) -> Study:
    """Do as `riskcore run` does, with progress on stderr, and return the study as it was read."""
    loaded = load_study(study)
    values = {"out": out, "cores": cores, "scheduler": scheduler}
    options = [f"--{name}={value}" for name, value in values.items() if value is not None]
    streams: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    error = ""
    with start_python("riskcore", "run", *options, "--", str(study), **streams) as process:
        try:
            for line in (raw.decode(errors="replace") for raw in process.stderr or ()):
                if error or line.lower().startswith(_ERROR_PREFIX):
                    error += line
                else:
                    print(line.rstrip(), file=sys.stderr)
        except BaseException:
            process.terminate()
            process.communicate()
            raise
    if code := process.returncode:
        message = error[len(_ERROR_PREFIX) :].strip() or f"the run ended with code {code}"
        raise InputError(message) if code == _BAD_INPUT else RunError(message)
    return loaded


def start_python(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """Run a module in a process that imports what this one does. Ctrl-C reaches only this one."""
    env = os.environ | {
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        "PYTHONIOENCODING": "utf-8",
        OWNER_VARIABLE: str(os.getpid()),
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        env=env,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        **options,
    )
