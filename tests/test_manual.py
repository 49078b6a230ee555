"""Every command and snippet in the manual runs, page by page, in a fresh folder."""

import os
import re
import sys

import pytest

from riskcore.study.study import parse_study
from tests.commands import BIN, CHECKOUT, run_command
from tests.end_to_end.sandbox import Sandbox

PAGES = [CHECKOUT / "README.md", CHECKOUT / "config/README.md", *sorted(CHECKOUT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# (\S+\.(?:yaml|py|smk|csv))\n")


def name_of(page):
    return str(page.relative_to(CHECKOUT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_page_runs(page, tmp_path):
    sandbox = Sandbox(tmp_path)
    options = {
        "cwd": sandbox.code,
        "env": sandbox.env | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"},
    }
    script = ""
    try:
        for language, body in BLOCK.findall(page.read_text()):
            if named := FILE_NAME.match(body):
                path = sandbox.code / named[1]
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(body)
            elif language == "yaml":
                parse_study(body)
            elif language == "python":
                script += body  # a later snippet may use the names of an earlier one
                run_command(sys.executable, "-c", script, **options)
            elif language == "console":
                commands = re.findall(r"^\$ ((?:.*\\\n)*.*)", body, re.MULTILINE)
                assert commands
                run_command("bash", "-ec", "\n".join(commands), **options)
            else:
                # `sh` is for what sets up a machine or needs Slurm, and so cannot run in a test.
                assert language in ("text", "sh")
    finally:
        sandbox.stop_everything()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
        assert (page.parent / target).exists(), target
