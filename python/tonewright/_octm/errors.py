"""The errors that callers may want to tell apart."""


class InfeasibleError(ValueError):
    """No curve meets all of the options given.

    The message names those that conflict. It is a `ValueError`.
    """

    __module__ = "tonewright"
