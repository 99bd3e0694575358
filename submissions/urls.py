from django.urls import path

from submissions import views

urlpatterns = [
    path("", views.overview, name="neris"),
    path("export/", views.export_now, name="export-now"),
    path("files/<int:pk>/", views.download, name="export-file"),
]
