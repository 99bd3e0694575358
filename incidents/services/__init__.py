"""Every write to an incident. Pages, the admin, commands and tasks all come through here."""


class Refused(Exception):
    """A change that cannot be made, with the reason in one plain sentence."""
