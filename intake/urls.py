from django.urls import path

from intake import webhook
from intake.pages import views

urlpatterns = [
    path("pages/paste/", views.paste, name="page-paste"),
    path("pages/webhook/", webhook.take_page, name="page-webhook"),
]
