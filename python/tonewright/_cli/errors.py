"""The error that only the command line has."""

from .._io.errors import ReportableError


class UsageError(ReportableError):
    """The command line itself is wrong."""
