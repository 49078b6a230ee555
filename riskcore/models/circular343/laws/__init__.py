"""What is assumed of speed errors, intervention, navigation and initial separation."""
