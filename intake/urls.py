from django.urls import path

from intake.views import paste

urlpatterns = [
    path("pages/paste/", paste.paste, name="page-paste"),
]
