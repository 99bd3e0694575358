from django.urls import include, path

urlpatterns = [
    path("", include("departments.urls")),
    path("", include("incidents.urls")),
    path("neris/", include("submissions.urls")),
]
