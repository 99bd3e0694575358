from django.apps import AppConfig
from django.db.models.signals import post_save


class ApiConfig(AppConfig):
    name = "api"

    def ready(self) -> None:
        from api import tokens

        post_save.connect(tokens.revoke_if_retired, sender="departments.Member")
