"""What the rules run: a module for each, whose `main` takes the outputs, then keywords."""

FAILED = "Cause of failure: "
