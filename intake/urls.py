from django.urls import path

from intake import webhook
from intake.views import paste

urlpatterns = [
    path("pages/paste/", paste.paste, name="page-paste"),
    path("pages/webhook/", webhook.take_page, name="page-webhook"),
]
