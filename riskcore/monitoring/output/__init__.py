"""From an assessment to its summary, study, plots and report."""
