"""The exceptions that certell raises."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the place."""


class InvalidCertificate(ValueError):
    """The certificate does not prove its claim. The message names the check that failed."""


class Undecided(RuntimeError):
    """A yes or no was asked of a result that proves neither."""
