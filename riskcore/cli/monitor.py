"""`riskcore monitor`: check an airspace's data, and write a study with its own figures."""

import json
import shlex
from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast

import typer

from riskcore.cli.common import AsJson, ExitCode, Verbose


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


def monitor(
    reports: Annotated[
        Path,
        typer.Argument(metavar="REPORTS.csv", help="One row for each flight at each waypoint."),
    ],
    separation_nm: Annotated[
        str, typer.Option(metavar="NM", help="The separation minimum in use.")
    ],
    latency: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Columns measure (adsc, actp, acp, port) and seconds."),
    ] = None,
    rnp_nm: Annotated[
        str, typer.Option(metavar="NM", help="The approved navigation accuracy, for the study.")
    ] = "4",
    date_order: Annotated[
        DateOrder | None,
        typer.Option(
            case_sensitive=False, help="Whether 03/04/26 has the day, month or year first."
        ),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Folder for the plots, the lists and the study.")
    ] = Path("monitoring"),
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Check an airspace's own data against the assumptions of ICAO Circular 343.

    The reports need the columns flight, waypoint, latitude and longitude (-52.5 or 5230S),
    flight_level (350 or FL350) and time (2026-03-01 14:05:00, in UTC unless it has an offset).
    With estimated_time and mach_assigned (yes or no), speed errors are judged too.
    Latencies are plain numbers of seconds.
    Exits with 1 if a criterion is not met.

    \b
    Example:
      riskcore monitor reports.csv --separation-nm 30 --latency latencies.csv
    """
    from riskcore.models.registry import get_model
    from riskcore.monitoring.analysis.assessment import assess
    from riskcore.monitoring.output.folder import check_folder
    from riskcore.monitoring.output.outputs import FILE_NAMES, write_outputs
    from riskcore.monitoring.output.summary import as_data, as_text
    from riskcore.monitoring.reading.findings import printable

    # The model reads both numbers, so that the study is one that it accepts.
    model = get_model("longitudinal")
    minimum = cast(float, model.parameter("separation_nm").read(separation_nm))
    rnp = cast(float, model.parameter("rnp_nm").read(rnp_nm))
    check_folder(out, FILE_NAMES)
    again = (out / FILE_NAMES[-1]).exists()
    assessment = assess(reports, minimum, latency, date_order)
    study = write_outputs(assessment, rnp, out)

    if as_json:
        data = {**as_data(assessment), "study": str(study) if study else None}
        typer.echo(json.dumps(data, allow_nan=False))
    else:
        replaced = ", in place of an earlier run's" if again else ""
        typer.echo(as_text(assessment))
        typer.echo(f"\nThe plots and lists are in the folder {printable(out)}{replaced}.")
        if study:
            command = shlex.join(["riskcore", "run", str(study), "--out", str(out / "results")])
            typer.echo(f"For the local reporting interval at RNP {rnp:g}, check the study and run:")
            typer.echo(f"  {printable(command)}")
    if assessment.failed:
        raise typer.Exit(ExitCode.CHECK_NOT_PASSED)
