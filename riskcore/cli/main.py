"""The `riskcore` command: its subcommands, and how failures become messages and exit codes."""

import io
import sys
import traceback
from typing import Annotated

import typer

from riskcore import __version__
from riskcore.cli import ask, diff, init, models, monitor, prune, run, verify
from riskcore.cli.common import ExitCode, Noise
from riskcore.errors import InputError, RunError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(init.init)
app.command()(run.run)
# Unknown options pass through, so that `--separation-nm 30` is answered with the right spelling.
app.command(context_settings={"ignore_unknown_options": True})(ask.risk)
app.command(context_settings={"ignore_unknown_options": True})(ask.solve)
app.command()(models.models)
app.command()(verify.verify)
app.command()(diff.diff)
app.command()(monitor.monitor)
app.command()(prune.prune)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"riskcore {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Collision risk models for aircraft separation safety cases.

    \b
    Examples:
      riskcore init my-case                      write a small study
      riskcore run my-case/study.yaml --out out  run it, then open out/report.html
      riskcore run                               recompute the published tables

    \b
    Exit codes: 0 success, 1 a check did not pass, 2 bad input, 3 the run failed, 130 interrupted.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack "≥"
    try:
        app(prog_name="riskcore")
    except InputError as error:
        _fail(str(error), ExitCode.BAD_INPUT)
    except (RunError, OSError, MemoryError) as error:
        _fail(str(error) or "out of memory", ExitCode.FAILED)
    except Exception as error:
        _fail(
            f"unexpected {type(error).__name__}: {error} (--verbose shows where)", ExitCode.FAILED
        )


def _fail(message: str, code: ExitCode) -> None:
    if Noise.verbose and code is ExitCode.FAILED:
        traceback.print_exc()
    print(f"error: {message}", file=sys.stderr)
    sys.exit(code)
