"""Where the chief sets LOSAP rules and stipend rates."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST

from analytics.credit import add_new_york_rules
from analytics.models.credit import CreditRule, CreditTier, StipendRate
from departments.admin.base import DepartmentAdmin, DepartmentInline
from neris.labels.calls import FAMILIES


class Deletable:
    """No report points at these, so a mistaken one can simply go."""

    def has_delete_permission(self: Any, request: HttpRequest, obj: Any = None) -> bool:
        return self.admits(request)


class RuleForm(forms.ModelForm):
    families = forms.MultipleChoiceField(
        label="Call types in it",
        choices=list(FAMILIES.items()),
        widget=forms.CheckboxSelectMultiple,
        help_text="A call goes by its main type.",
        error_messages={"required": "Choose at least one."},
    )


class Tiers(Deletable, DepartmentInline):
    model = CreditTier


@admin.register(CreditRule)
class CreditRuleAdmin(Deletable, DepartmentAdmin):
    position = 70
    summary = "How many calls earn length-of-service points."
    form = RuleForm
    inlines = [Tiers]
    list_display = ["name", "call_types", "points", "percent"]

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(require_POST(self.use_preset))
        return [path("new-york/", view, name="analytics_creditrule_preset"), *super().get_urls()]

    def use_preset(self, request: Any) -> Any:
        if not request.department:
            messages.error(request, "Only a department’s own chief can use the preset.")
        elif add_new_york_rules(request.department):
            messages.success(request, "Added New York’s rules. Check them against your plan.")
        else:
            messages.error(request, "You already have rules. Delete them to use the preset.")
        return redirect("admin:analytics_creditrule_changelist")


@admin.register(StipendRate)
class StipendRateAdmin(Deletable, DepartmentAdmin):
    position = 71
    summary = "Pay per call and per hour, and the day each rate starts."
    list_display = ["starts_on", "per_call", "per_hour"]
