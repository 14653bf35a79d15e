"""The launcher's exit statuses, and the exception that carries one."""

WRONG_USE = 2
TIMED_OUT = 124
CRASHED = 125


class Failure(Exception):
    """Ends the command with a message for the user, and no traceback."""

    def __init__(self, message: str, status: int = WRONG_USE) -> None:
        super().__init__(message)
        self.status = status


class Shown(Failure):
    """One whose message the user has just seen on the guest's console."""
