"""`riskcore monitor`: check an airspace's data, and write a study with its own figures."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast

import typer

from riskcore.cli.common import AsJson, ExitCode, Verbose
from riskcore.errors import InputError


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


def monitor(
    reports: Annotated[
        list[Path],
        typer.Argument(
            metavar="REPORTS...", help="Waypoint reports, entries and exits, or positions."
        ),
    ],
    separation_nm: Annotated[
        str | None, typer.Option(metavar="NM", help="The separation minimum in use, as a distance.")
    ] = None,
    separation_min: Annotated[
        str | None, typer.Option(metavar="MIN", help="The separation minimum in use, as a time.")
    ] = None,
    latency: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Columns measure (adsc, actp, acp, port) and seconds, or a layout of Doc 9869. "
            "Repeat it to pool files.",
        ),
    ] = None,
    fixes: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Columns waypoint, latitude and longitude. Repeatable."),
    ] = None,
    within_nm: Annotated[
        float,
        typer.Option(metavar="NM", help="How near a track of positions must come to pass a fix."),
    ] = 5.0,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=HEADER", help="Read the column HEADER as NAME. Repeatable."),
    ] = None,
    rnp_nm: Annotated[
        str, typer.Option(metavar="NM", help="The approved navigation accuracy, for the study.")
    ] = "4",
    net_of_planned: Annotated[
        bool,
        typer.Option(
            "--net-of-planned",
            help="Leave out of the study the differences of speed that the estimates foresaw.",
        ),
    ] = False,
    date_order: Annotated[
        DateOrder | None,
        typer.Option(
            case_sensitive=False, help="Whether 03/04/26 has the day, month or year first."
        ),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Folder for the report, the lists and the study.")
    ] = Path("monitoring"),
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Check an airspace's own data against the assumptions of ICAO Circular 343.

    Files are CSV, workbooks or Parquet, plain or in gzip or zip. Exits with 1 if a criterion is
    not met.

    \b
    The columns of each layout:
      Waypoint reports  flight, waypoint, flight_level or altitude, time; latitude and
                        longitude, unless the name (52N030W) or --fixes gives them
      One row a flight  flight, entry_fix, entry_time, entry_level, and the same for exit
      Positions         flight, time, latitude, longitude, altitude; needs --fixes
    With estimated_time and mach_assigned (yes or no), speed errors are judged too.

    \b
    Their forms:
      latitude -52.5 or 5230S; flight_level 350 or FL350; altitude in feet;
      time 2026-03-01 14:05:00, in UTC unless it has an offset, or 1405 beside a column date;
      latencies in seconds, or >300 or timeout for a message that was late or lost

    \b
    Example:
      riskcore monitor reports.csv --separation-nm 30 --latency latencies.csv
    """
    from riskcore.files import command_line
    from riskcore.monitoring.analysis.assessment import assess
    from riskcore.monitoring.analysis.minimum import Minimum
    from riskcore.monitoring.output.folder import check_folder
    from riskcore.monitoring.output.local_study import local_study
    from riskcore.monitoring.output.outputs import FILE_NAMES, STUDY, write_outputs
    from riskcore.monitoring.output.summary import as_data, as_text
    from riskcore.monitoring.reading.findings import printable
    from riskcore.monitoring.reading.layouts import read_renamings
    from riskcore.monitoring.reading.table import Options

    if separation_nm is not None and separation_min is None:
        minimum = Minimum(_number("longitudinal", "separation_nm", separation_nm), "NM")
    elif separation_min is not None and separation_nm is None:
        minimum = Minimum(_number("time_based", "separation_min", separation_min), "min")
    else:
        raise InputError("give the minimum in use as either --separation-nm or --separation-min")
    rnp = _number("longitudinal", "rnp_nm", rnp_nm)
    if not 0.1 <= within_nm <= 30:
        raise InputError(f"--within-nm is {within_nm:g}; give 0.1 to 30")
    options = Options(date_order, read_renamings(column or ()), fixes or (), within_nm)
    check_folder(out, FILE_NAMES)
    again = (out / FILE_NAMES[-1]).exists()
    assessment = assess(reports, minimum, latency or (), options, net_of_planned)
    study = local_study(assessment, rnp)
    report = write_outputs(assessment, study, out)

    if as_json:
        paths = {"study": str(out / STUDY) if study.text else None, "report": str(report)}
        typer.echo(json.dumps(as_data(assessment, study) | paths, allow_nan=False))
    else:
        replaced = ", in place of an earlier run's" if again else ""
        typer.echo(as_text(assessment, study))
        typer.echo(f"\n{printable(report)} is written with its plots and lists{replaced}.")
        if study.text:
            command = command_line("riskcore", "run", out / STUDY, "--out", out / "results")
            typer.echo("For the tables of the interval, check the study's assumptions and run:")
            typer.echo(f"  {printable(command)}")
    if assessment.failed:
        raise typer.Exit(ExitCode.CHECK_NOT_PASSED)


def _number(model: str, name: str, text: str) -> float:
    """As the model reads it, so that the study is one that it accepts."""
    from riskcore.models.registry import get_model

    return cast(float, get_model(model).parameter(name).read(text))
