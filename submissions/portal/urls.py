from django.urls import path

from submissions.portal import views

urlpatterns = [path("", views.portal, name="neris-portal")]
