"""A module for each command, with a function `run(words)` that returns the exit status."""
