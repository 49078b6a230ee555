"""The generated files of the manual. `make docs` writes them."""

import json
import sys
from pathlib import Path

from riskcore.files import write_file
from riskcore.study.reference import reference_page
from riskcore.study.schema import study_schema


def generated_files() -> dict[str, str]:
    return {
        "parameters.md": reference_page(),
        "study.schema.json": json.dumps(study_schema(), indent=1, ensure_ascii=False) + "\n",
    }


if __name__ == "__main__":
    for name, content in generated_files().items():
        write_file(Path(sys.argv[1]) / name, content)
