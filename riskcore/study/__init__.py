"""Study files: reading, validating and describing them."""
