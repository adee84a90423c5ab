"""What the rules run: a module for each, whose `main` takes paths and then keyword arguments."""

FAILED = "Cause of failure: "
