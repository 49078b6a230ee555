"""From the files that agencies hold to clean reports and latencies."""
