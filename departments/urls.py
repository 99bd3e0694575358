from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.decorators.cache import never_cache

from departments.views import accounts, logins, steps, two_step

urlpatterns = [
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("password/", never_cache(accounts.ChangePassword.as_view()), name="password"),
    path("password/forgot/", logins.forgot_password, name="forgot-password"),
    path("two-step/", two_step.two_step_page, name="two-step"),
    path("email/", logins.own_email, name="own-email"),
    path("link/<token>/", logins.use_link, name="access-link"),
    path("department/switch/", logins.switch, name="department-switch"),
    path("setup/department/", steps.department, name="setup-department"),
    path("setup/stations/", steps.stations, name="setup-stations"),
    path("setup/units/", steps.units, name="setup-units"),
    path("setup/members/", steps.members, name="setup-members"),
    path("setup/<token>/", accounts.setup, name="setup"),
]
