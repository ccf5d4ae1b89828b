"""The one exception that users are meant to see."""


class InputError(ValueError):
    """A user's mistake. The message names the file, the place and the remedy."""
