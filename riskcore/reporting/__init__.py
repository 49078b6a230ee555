"""Tables, figures and the report, drawn from the archived results."""
