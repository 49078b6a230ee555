"""The templates and the style that every HTML page shares."""

import base64
from functools import cache

import jinja2

from riskcore import __version__
from riskcore.reporting.text import split_code


@cache
def templates(package: str = __package__) -> jinja2.Environment:
    """Those in the package's folder `templates`, which may extend "page.html". Text is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(name) for name in (package, __package__)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["version"] = __version__
    environment.filters |= {
        "base64": lambda data: base64.b64encode(data).decode(),
        "thousands": "{:,}".format,
        "split_code": split_code,
    }
    return environment
