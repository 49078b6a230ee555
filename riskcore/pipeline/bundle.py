"""Where the workflow and the shipped study are: in the wheel, or else in the checkout."""

from riskcore.sources import PACKAGE

ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parent
SNAKEFILE = ROOT / "Snakefile"
SHIPPED_STUDY = ROOT / "config" / "config.yaml"
STARTER_STUDY = ROOT / "config" / "starter.yaml"
