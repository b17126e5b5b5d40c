"""The explorer's own error."""


class InputError(ValueError):
    """What a visitor typed, or an address holds, cannot be used. The page shows the message."""
