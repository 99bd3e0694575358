from departments.models import Department


class Download(Department):
    """The same row under another name, so that the admin can give its download a page."""

    class Meta:
        proxy = True
