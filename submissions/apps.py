from django.apps import AppConfig
from django.core.signals import request_finished


class SubmissionsConfig(AppConfig):
    name = "submissions"

    def ready(self) -> None:
        from submissions import alerts

        request_finished.connect(alerts.after_request)
