"""Where a login goes that is on no roster."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.deprecation import MiddlewareMixin


class NoRosterMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        user = request.user
        if not isinstance(error, PermissionDenied) or getattr(request, "member", None):
            return None
        if not user.is_authenticated:
            return None
        if user.is_superuser:
            return redirect("admin:index") if request.path_info == "/" else None
        former = user.memberships.select_related("department")
        return render(request, "registration/no_roster.html", {"former": former}, status=403)
