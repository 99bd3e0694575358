from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("admin/", admin.site.urls),
    path("api/", include("api.urls")),
    path("", include("neris_rms.device")),
    path("", include("departments.urls")),
    path("", include("incidents.urls")),
    path("", include("intake.urls")),
    path("print/", include("analytics.pdf.urls")),
    path("figures/", include("analytics.urls")),
    path("neris/", include("submissions.urls")),
]
