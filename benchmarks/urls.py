"""The product's routes, and the bare page that its pages are compared with."""

from django.http import HttpRequest, HttpResponse
from django.template import engines
from django.urls import path

from departments.models import Department
from neris_rms import urls

PAGE = engines["django"].from_string("<!doctype html><title>Bare</title><h1>{{ name }}</h1>")


def bare(request: HttpRequest) -> HttpResponse:
    name = Department.objects.values_list("name", flat=True).first()
    return HttpResponse(PAGE.render({"name": name}, request))


urlpatterns = [path("bare/", bare), *urls.urlpatterns]
