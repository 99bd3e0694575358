from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from departments.access import MemberRequest, requires
from departments.models import Role
from submissions import exports, nightly
from submissions.models import ExportFile

FILES_PER_PAGE = 15


@requires(Role.CHIEF)
@require_safe
def overview(request: MemberRequest) -> HttpResponse:
    department, now = request.department, timezone.now()
    run = nightly.last_run(department)
    files = ExportFile.objects.of(department).written()
    context = {
        "run": run,
        "running": run and run.leased_until and run.leased_until > now,
        "due": nightly.is_due(department, now),
        "next_run_at": nightly.next_run_at(department, now),
        "waiting": exports.count_waiting(department),
        "files": Paginator(files, FILES_PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "submissions/overview.html", context)


@requires(Role.CHIEF)
@require_POST
def export_now(request: MemberRequest) -> HttpResponse:
    outcome = nightly.run_for(request.department, timezone.now(), even_if_not_due=True)
    # The page itself shows a failed run's problem.
    if not outcome.failed:
        level = messages.SUCCESS if outcome.files else messages.INFO
        messages.add_message(request, level, outcome.message)
    return redirect("neris")


@requires(Role.CHIEF)
@require_safe
@never_cache
def download(request: MemberRequest, pk: int) -> FileResponse:
    file = get_object_or_404(ExportFile.objects.of(request.department).written(), pk=pk)
    return FileResponse(
        exports.on_disk(file).open("rb"), as_attachment=True, content_type="application/jsonl"
    )
