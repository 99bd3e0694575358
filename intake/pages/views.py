"""A member pastes the page that they got."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from departments.access import MemberRequest, requires
from departments.models import Role
from incidents.permissions import may_write
from intake.models.pages import Page
from intake.pages import PageRefused, receive


@requires(Role.MEMBER)
def paste(request: MemberRequest) -> HttpResponse:
    if request.method != "POST":
        return render(request, "intake/pages/paste.html")
    text, member = request.POST.get("page", ""), request.member
    try:
        page = receive(
            request.department,
            text,
            source=Page.Source.PASTE,
            member=member,
            received_at=timezone.now(),
        )
    except PageRefused as reason:
        context = {"text": text, "problem": reason}
        return render(request, "intake/pages/paste.html", context, status=400)
    incident = page.incident
    assert incident
    if page.outcome != Page.Outcome.STARTED:
        messages.info(request, "That call already has a report. Here it is.")
    if incident.is_editable and may_write(member, incident):
        return redirect("incident-step", incident.pk, "call")
    return redirect(incident)
