"""The error for bad input."""


class InputError(ValueError):
    """The input is wrong. The message names the cause and a likely mend."""
