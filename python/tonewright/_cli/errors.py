"""The error that only the command line has."""

from .._files.errors import ReportableError


class UsageError(ReportableError):
    """The command line itself is wrong."""
