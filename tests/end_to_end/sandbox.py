"""A private copy of the product, with a toy model added, whose code a test may edit."""

import atexit
import compileall
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from py_compile import PycInvalidationMode
from tempfile import mkdtemp

import psutil
import xarray as xr

from tests.commands import BIN, CHECKOUT, run_command, wait_until

TOY_STUDY = """\
sweeps:
  toy:
    model: toy
    traffic: [1, 2]
    gap_nm: {from: 10, to: 30, step: 5}
    solve: gap_nm
"""
# 24 tasks of a fifth of a second each.
SLOW_STUDY = """\
sweeps:
  toy:
    model: toy
    traffic: {from: 1, to: 24, step: 1}
    gap_nm: {from: 11, to: 30, step: 1}
    delay_s: 0.01
"""
NO_FIGURES = """
def sweep_figures(study, out, sweep):
    return [(parts.figure_list(sweep), "[]")]

def scatter_figures(study, out):
    return [(parts.SCATTER_LIST, "[]")]
"""
# A third of a short command goes on searching its imports for garbage.
LESS_COLLECTING = "import atexit, gc\ngc.set_threshold(500_000)\natexit.register(gc.freeze)\n"


@cache
def _original():
    """Compiled once, since the checkout may have no bytecode and every process would compile."""
    code = Path(mkdtemp())
    atexit.register(shutil.rmtree, code, ignore_errors=True)
    for name in ("riskcore", "workflow", "profiles", "config"):
        shutil.copytree(CHECKOUT / name, code / name)
    shutil.copy(CHECKOUT / "Snakefile", code)
    shutil.copy(Path(__file__).with_name("toy.py"), code / "riskcore/models")
    (code / "sitecustomize.py").write_text(LESS_COLLECTING)
    compileall.compile_dir(code, quiet=1, invalidation_mode=PycInvalidationMode.CHECKED_HASH)
    return code


class Sandbox:
    def __init__(self, root):
        self.root = root
        self.code = root / "code"
        self.out = root / "out"
        self.study = root / "study.yaml"
        shutil.copytree(_original(), self.code)
        self.edit("models/registry.py", "MODULES = {", 'MODULES = {"toy": "riskcore.models.toy",')
        self.env = os.environ | {"PYTHONPATH": str(self.code), "SANDBOX": str(root)}
        self.env["DASK_TEMPORARY_DIRECTORY"] = str(root)

    def edit(self, file, old, new):
        path = self.code / "riskcore" / file
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def skip_figures(self):
        """Importing matplotlib and drawing are a third of a small run."""
        with (self.code / "riskcore/pipeline/steps.py").open("a") as steps:
            steps.write(NO_FIGURES)

    def hurry(self):
        """Later runs take no time over the slow study's points, and so start no cluster."""
        self.env["TOY_SLOWNESS"] = "0"

    def command(self, text, *options):
        if text is not None:
            self.study.write_text(text)
        return [BIN / "riskcore", "run", self.study, "--out", self.out, "--cores", "2", *options]

    def run(self, text=None, *options, **keywords):
        return run_command(*self.command(text, *options), env=self.env, cwd=self.root, **keywords)

    def snakemake(self, *words, **keywords):
        """Plain Snakemake on the study, as in a checkout. Returns all that it printed."""
        done = run_command(*self.snakemake_command(*words), env=self.env, cwd=self.root, **keywords)
        return done.stdout + done.stderr

    def snakemake_command(self, *words):
        options = ("--configfile", self.study, "--config", "out=out")
        return [BIN / "snakemake", *words, "--snakefile", self.code / "Snakefile", *options]

    def python(self, script):
        return run_command(sys.executable, "-c", script, env=self.env, cwd=self.root)

    def spawn(self, *words, **options):
        return subprocess.Popen(
            list(map(str, words)),
            env=self.env,
            cwd=self.root,
            stdout=subprocess.DEVNULL,
            **{"stderr": subprocess.DEVNULL} | options,
            text=True,
            start_new_session=True,
        )

    def start_slow_run(self, *options):
        """Return once the run has stored some work, and has much left to do."""
        process = self.spawn(*self.command(SLOW_STUDY, *options), stderr=subprocess.PIPE)
        wait_until(lambda: len(self.stored()) >= 2 or process.poll() is not None)
        assert process.poll() is None, process.stderr.read()
        return process

    def stored(self):
        return sorted(self.out.glob(".riskcore/points/*/*.points"))

    def result(self, file="toy/risk.nc"):
        return xr.load_dataset(self.out / file)

    def stamps(self, *files):
        return [(self.out / file).stat().st_mtime_ns for file in files]

    def snapshot(self):
        """Every file and folder of the output, with its time."""
        return {path: path.stat().st_mtime_ns for path in self.out.rglob("*")}

    def processes(self):
        """Every live process that came from this sandbox, orphans included."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("SANDBOX") == str(self.root):
                    found.append(process)
        return found

    def stop_everything(self):
        for process in self.processes():
            with suppress(psutil.Error):
                process.kill()
