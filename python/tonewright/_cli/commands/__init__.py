"""A module for each command, with `parse(words)`, and `run(arguments)` for the exit status."""
