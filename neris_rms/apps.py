from django.apps import AppConfig


class NerisRmsConfig(AppConfig):
    name = "neris_rms"

    def ready(self) -> None:
        from neris_rms.celery import app
        from neris_rms.moved import keep_old_paths

        # Tasks are sent from request threads too, and each must find this app.
        app.set_default()
        keep_old_paths()
