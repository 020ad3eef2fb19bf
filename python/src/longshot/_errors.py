"""What can go wrong. An exception from the user's own code is raised as it is."""


class LongshotError(Exception):
    """The run failed."""


class SetupError(LongshotError):
    """Longshot or Java is missing from this machine, or is too old."""


class InputError(LongshotError, ValueError):
    """A setting or a file is wrong. The message names it, and says how to mend it."""


class ModelError(InputError):
    """The model or the function does not keep to its contract."""
