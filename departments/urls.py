from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.decorators.cache import never_cache

from departments.views import accounts, logins, overview, steps

GUIDED, ALONE = {"guided": True}, {"guided": False}

urlpatterns = [
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("password/", never_cache(accounts.ChangePassword.as_view()), name="password"),
    path("password/forgot/", logins.forgot_password, name="forgot-password"),
    path("email/", logins.own_email, name="own-email"),
    path("link/<token>/", logins.use_link, name="access-link"),
    path("department/switch/", logins.switch, name="department-switch"),
    path("setup/department/", steps.department, GUIDED, name="setup-department"),
    path("setup/stations/", steps.stations, GUIDED, name="setup-stations"),
    path("setup/units/", steps.units, GUIDED, name="setup-units"),
    path("setup/members/", steps.members, GUIDED, name="setup-members"),
    path("setup/<token>/", accounts.setup, name="setup"),
    path("department/", overview.overview, name="department"),
    path("department/details/", steps.department, ALONE, name="department-details"),
    path("department/stations/", steps.stations, ALONE, name="department-stations"),
    path("department/units/", steps.units, ALONE, name="department-units"),
    path("department/members/", steps.members, ALONE, name="department-members"),
]
