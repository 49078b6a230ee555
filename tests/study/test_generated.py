import jsonschema
import pytest
import yaml

from riskcore.study.generated import generated_files
from riskcore.study.schema import study_schema
from tests.commands import CHECKOUT

STUDIES = [*CHECKOUT.glob("config/*.yaml"), *CHECKOUT.glob("config/examples/*.yaml")]


def test_the_committed_reference_and_schema_are_current():
    for name, content in generated_files().items():
        assert (CHECKOUT / "docs" / name).read_text() == content, "run 'make docs'"


@pytest.mark.parametrize("path", sorted(STUDIES), ids=lambda path: path.name)
def test_the_schema_accepts_each_shipped_study(path):
    jsonschema.validate(yaml.safe_load(path.read_text()), study_schema())


@pytest.mark.parametrize(
    ("old", "new"), [("rnp_nm", "rnp"), ("[2, 4]", "[2, -4]"), ("mod2", "mod9"), ("tls", "tsl")]
)
def test_the_schema_rejects_a_slip(old, new):
    study = yaml.safe_load((CHECKOUT / "config/starter.yaml").read_text().replace(old, new))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(study, study_schema())
