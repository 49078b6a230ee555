"""What a reader opens first: the report, the explorer and the summary of a run."""
