"""The one error that is shown to a user without a traceback."""


class UserError(Exception):
    """Something the user can put right. The message names the cause and the cure."""
