"""From clean reports to legs, pairs, fits, verdicts and cautions."""
