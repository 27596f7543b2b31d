"""The two ways in which a job can end without a result."""


class RebarfitError(Exception):
    """The job could not be done. The message names the cause, and is meant for the user."""


class Cancelled(RebarfitError):
    """The progress callback asked to stop."""
