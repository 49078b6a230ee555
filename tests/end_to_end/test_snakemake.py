"""The workflow as a Snakemake user meets it: targets, options, rules of their own, the module."""

import os
import re
import shutil
import signal

from tests.commands import BIN, run_command, wait_until
from tests.end_to_end.sandbox import SLOW_STUDY, TOY_STUDY

TWO_SWEEPS = TOY_STUDY + "  other: {model: toy, gap_nm: 5}\n"
USERS_WORKFLOW = """
import os
import riskcore

module rc:
    snakefile: riskcore.SNAKEFILE
    config: {"study": "study.yaml"}
    prefix: "case"

use rule * from rc as rc_*
use rule sweep_risk from rc as rc_sweep_risk with:
    priority: 5

os.environ.setdefault("MAIN_PID", str(os.getpid()))

rule first_limit:
    input: "case/results/toy/table.csv", "case/results/toy/limits.nc"
    output: "limit.txt"
    run:
        import netCDF4
        assert os.environ["MAIN_PID"] != str(os.getpid()), "a user's job must keep its own process"
        with netCDF4.Dataset(input[1]) as limits, open(output[0], "w") as file:
            file.write(str(limits["limit"][0]))

rule after_a_stage:
    input: rules.rc_solve.output
    output: "copy.nc"
    shell: "cp case/results/toy/limits.nc {output}"
"""
REFUSING_EXECUTOR = """
from snakemake_interface_executor_plugins.executors.base import AbstractExecutor
from snakemake_interface_executor_plugins.settings import CommonSettings

common_settings = CommonSettings(
    non_local_exec=True, implies_no_shared_fs=False, job_deploy_sources=False
)

class Executor(AbstractExecutor):
    def run_job(self, job):
        raise AssertionError(f"{job} was sent to another machine")

    shutdown = cancel = handle_job_success = handle_job_error = lambda *arguments: None
"""


def files_in(folder):
    """Those that a user sees."""
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {name for name in names if not name.startswith(".")}


def test_an_edit_reaches_a_users_rule_through_the_module(sandbox):
    def snakemake(*targets, **keywords):
        words = (BIN / "snakemake", *targets, "--cores", "2")
        return run_command(*words, cwd=sandbox.root, env=sandbox.env, **keywords).stderr

    sandbox.out = sandbox.root / "case/results"
    (sandbox.root / "Snakefile").write_text(USERS_WORKFLOW)
    sandbox.skip_figures()
    sandbox.study.write_text(TOY_STUDY)
    snakemake("limit.txt", "copy.nc", "rc_all")
    assert (sandbox.root / "limit.txt").read_text() == "19.114"  # ln 2e8
    assert {"report.html", "explore.html", "tables.xlsx"} < files_in(sandbox.out)
    assert "INCOMPLETE.txt" not in files_in(sandbox.out)
    assert "Nothing to be done" in snakemake("limit.txt", "copy.nc")

    before = sandbox.stamps("toy/risk.nc")
    shutil.rmtree(sandbox.root / ".snakemake")
    sandbox.study.write_text("tls: 1e-9\n" + TOY_STUDY)
    snakemake("limit.txt", "copy.nc")
    assert (sandbox.root / "copy.nc").read_bytes() == (sandbox.out / "toy/limits.nc").read_bytes()
    assert (sandbox.root / "limit.txt").read_text() == "20.724"  # ln 1e9
    assert sandbox.stamps("toy/risk.nc") == before
    assert "INCOMPLETE.txt" in files_in(sandbox.out)  # the report is still the old one

    sandbox.study.write_text(TOY_STUDY.replace("    solve: gap_nm\n", ""))
    assert "sweep 'toy' has no 'solve'" in snakemake("limit.txt", expect=1)

    sandbox.study.write_text(TOY_STUDY.replace("  toy:", "  renamed:"))
    assert "is left from an earlier study" in snakemake("limit.txt", expect=1)


def test_targets_and_options_act_on_the_real_files(sandbox):
    sandbox.study.write_text(TWO_SWEEPS)
    sandbox.env = {k: v for k, v in sandbox.env.items() if not k.startswith("XDG_")}
    sandbox.env["HOME"] = str(sandbox.study)  # a home that even root cannot write to

    stages = ("risk", "solve", "tables", "compare", "report")
    planned = sandbox.snakemake("--dry-run", *stages, "--omit-from", "compare")
    assert "output: out/toy/limits.nc" in planned
    assert "agreement.json" not in planned
    assert not sandbox.out.exists()

    sandbox.snakemake("out/toy/limits.nc", "--cores", "1")
    assert files_in(sandbox.out) == {"toy/risk.nc", "toy/limits.nc"}

    risk = sandbox.stamps("toy/risk.nc")
    plugin = sandbox.code / "snakemake_executor_plugin_refusing"
    plugin.mkdir()
    (plugin / "__init__.py").write_text(REFUSING_EXECUTOR)
    elsewhere = ("--executor", "refusing", "--jobs", "1", "--local-cores", "2")
    assert "Report:" in sandbox.snakemake("all", "--forcerun", "solve", *elsewhere)
    assert sandbox.result("toy/limits.nc").points_computed == 2
    assert sandbox.stamps("toy/risk.nc") == risk

    before = sandbox.snapshot()
    figure = next(name for name in files_in(sandbox.out) if name.endswith(".svg"))
    assert "sweep_limits" in sandbox.snakemake("--dag")
    summary = sandbox.snakemake("--summary")
    assert f"out/{figure}" in summary
    assert "update pending" not in summary
    sandbox.study.write_text("tls: 1e-9\n" + TWO_SWEEPS)
    summary = sandbox.snakemake(f"out/{figure}", "--summary")
    pending = re.findall(r"^out/(\S+).*update pending$", summary, re.MULTILINE)
    assert {figure, "toy/limits.nc"} <= set(pending)
    assert "toy/risk.nc" not in pending
    assert sandbox.snapshot() == before

    (sandbox.out / "agreement.json").write_text("the user's own")
    sandbox.snakemake("--delete-all-output")
    assert files_in(sandbox.out) == {"agreement.json"}


def test_ctrl_c_ends_our_jobs_in_a_module_too(sandbox):
    """There Snakemake holds a lock, so it must be left to end by itself."""

    sandbox.out = sandbox.root / "case/results"
    (sandbox.root / "Snakefile").write_text(USERS_WORKFLOW)
    sandbox.study.write_text(SLOW_STUDY)
    process = sandbox.spawn(BIN / "snakemake", "rc_risk", "--cores", "1")
    wait_until(sandbox.stored)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(60) == 1
    wait_until(lambda: not sandbox.processes(), seconds=30)
    assert not (sandbox.out / "toy/risk.nc").exists()
    assert not list(sandbox.root.glob(".snakemake/locks/*"))
