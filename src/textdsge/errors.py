"""The one exception that users are meant to see."""


class InputError(ValueError):
    """A mistake in a user's file or setting. The message names the file, the place and the remedy."""
