"""How a study's results agree with the publications."""

from riskcore.reporting.agreement.files import agreement_files, sweep_agreement_files

__all__ = ["agreement_files", "sweep_agreement_files"]
