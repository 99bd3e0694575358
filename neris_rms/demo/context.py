from django.conf import settings
from django.http import HttpRequest


def banner(request: HttpRequest) -> dict[str, bool]:
    return {"is_demo": settings.DEMO}
