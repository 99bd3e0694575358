"""Every route, as everyone."""

import re
from contextlib import contextmanager
from copy import deepcopy
from http.cookies import SimpleCookie

import pytest
from django import forms
from django.apps import apps
from django.contrib import admin
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import get_resolver

from departments.admin.base import department_of
from departments.models import Department, Member, User
from tests.access.conftest import SECRET
from tests.access.expectations import ANYONE, CHIEF, MEMBER, OFFICER, OPERATOR, ROUTES
from tests.api.caller import Caller

PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")
FIXED = {
    "slug": "people",
    "ending": "csv",
    "app_label": "departments",
    "token": "wrong",
    "url": "nothing/",
}
FIXED |= {"state": "refused"}
# What someone reaching above their role would post.
GREEDY = {"role": "chief", "is_superuser": "on", "name": "Taken", "note": "x", "post": "yes"}


def every_route(patterns=None, prefix="", namespace=""):
    previous = ""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + str(entry.pattern).strip("^$")
        if hasattr(entry, "url_patterns"):
            inner = f"{entry.namespace}:" if entry.namespace else namespace
            yield from every_route(entry.url_patterns, path, inner)
            continue
        # The admin has two unnamed routes: a redirect to each change page, and a catch-all.
        unnamed = previous.replace("_change", "_redirect") if "object_id" in path else "unknown"
        previous = entry.name or unnamed
        yield namespace + previous, path


def url_of(path, route, records):
    def fill(found):
        return FIXED.get(found[1] or found[2]) or str(records[route.record].pk)

    query = f"?{route.query}={records[route.record].pk}" if route.query else ""
    return "/" + PARAMETER.sub(fill, path) + query


def everything_of(department):
    scoped = [model for model in apps.get_models() if hasattr(model.objects, "of")]
    rows = [model.objects.of(department) for model in scoped]
    rows += [Department.objects.filter(pk=department.pk)]
    rows += [User.objects.filter(memberships__department=department)]
    # A token's use is noted even when its request is turned away.
    return [[row | {"last_used_at": None} for row in each.order_by("pk").values()] for each in rows]


def roles():
    return list(Member.objects.order_by("pk").values_list("role", "user__is_superuser"))


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def visit(client, url, data=None):
    """The response and its text. An admin redirect to the record's own page is followed."""
    response = client.get(url) if data is None else client.post(url, data)
    if response.status_code == 302 and response.url == f"{url}change/":
        return visit(client, response.url, data)
    return response, response.getvalue().decode(errors="replace")


def call_api(headers, url):
    """Each method, with a body that any of them would act on."""
    body = {"payload": {"base": {"outcome_narrative": "Taken"}}, "version": 2}
    client = Client(headers=headers)
    responses = [client.get(url)]
    responses += [send(url, body, "application/json") for send in (client.post, client.put)]
    return [(response, response.text) for response in responses]


def turned_away(response):
    to_sign_in = response.status_code == 302 and re.match(r"/(sign-in|admin/login)/", response.url)
    return bool(to_sign_in) or response.status_code in (401, 403, 404)


def test_every_route_has_a_stated_expectation():
    assert {name for name, _ in every_route()} == set(ROUTES)


@pytest.mark.parametrize("who", ["anonymous", "member", "officer", "chief", "outsider", "operator"])
def test_each_route_admits_only_whom_it_should(who, request, records, department, signed_in):
    rank = {"anonymous": ANYONE, "member": MEMBER, "officer": OFFICER, "operator": OPERATOR}
    rank = rank.get(who, CHIEF)
    person = rank != ANYONE and request.getfixturevalue("chief" if who == "operator" else who)
    if who == "operator":
        User.objects.filter(pk=person.user_id).update(is_superuser=True)
    session = signed_in(person).cookies if person else SimpleCookie()
    maker = person if who == "outsider" else request.getfixturevalue("chief")
    bearer = Caller(person, by=maker).headers if person else {}
    client = Client()
    posted = GREEDY | {"department": person.department_id} if person else GREEDY
    ours, ranks, faults = everything_of(department), roles(), []

    for name, path in every_route():
        route = ROUTES[name]
        url = url_of(path, route, records)
        names_ours = route.record and not route.query
        is_admitted = rank >= route.least and not (who == "outsider" and names_ours)
        is_stranger = who in ("anonymous", "outsider")
        with undone():
            client.cookies = deepcopy(session)
            with CaptureQueriesContext(connection) as queries:
                if name.startswith("api:"):
                    visits = call_api(bearer, url)
                else:
                    visits = [visit(client, url), visit(client, url, posted)]
            if any(query["sql"].startswith(("INSERT", "UPDATE", "DELETE")) for query in queries):
                if (is_stranger or not is_admitted) and everything_of(department) != ours:
                    faults.append(f"{name} changed our records")
                if rank < CHIEF and roles() != ranks:
                    faults.append(f"{name} changed a role")

        answered = [response for response, _ in visits if response.status_code != 405]
        if name == "api:incident" and who == "member" and not turned_away(answered[-1]):
            faults.append(f"{name} let them change another crew's report")
        if not is_admitted and not all(map(turned_away, answered)):
            faults.append(f"{name} let them in")
        if is_admitted and route.least != ANYONE and turned_away(answered[0]):
            faults.append(f"{name} turned them away")
        if is_stranger and any(SECRET in text for _, text in visits):
            faults.append(f"{name} showed them our records")

    assert faults == []


def test_autocomplete_offers_nothing_of_another_department(records, outsider, signed_in):
    client, asked = signed_in(outsider), 0
    for model in admin.site._registry:
        for field in (each for each in model._meta.fields if each.is_relation):
            query = {"app_label": model._meta.app_label, "model_name": model._meta.model_name}
            page = client.get("/admin/autocomplete/", query | {"field_name": field.name})
            asked += page.status_code == 200
            assert SECRET not in page.text, field
    assert asked


def forms_in(context):
    for value in context.flatten().values():
        for each in value if isinstance(value, list) else [value]:
            each = getattr(each, "formset", None) or getattr(each, "form", each)
            if isinstance(each, forms.BaseFormSet):
                yield each.empty_form
            elif isinstance(each, forms.BaseForm):
                yield each


def test_no_form_takes_another_departments_ids(records, department, outsider, signed_in):
    client, theirs, checked = signed_in(outsider), outsider.department, set()
    own = {
        "department": theirs,
        "habits": theirs,
        "station": theirs.stations.get(),
        "unit": theirs.units.first(),
        "member": outsider,
    }
    for name, path in every_route():
        if ROUTES[name].record not in ("", *own):
            continue
        contexts = client.get(url_of(path, ROUTES[name], own)).context or []
        for context in contexts if isinstance(contexts, list) else [contexts]:
            for form in forms_in(context) if hasattr(context, "flatten") else ():
                for label, field in form.fields.items():
                    if isinstance(field, forms.ModelChoiceField):
                        checked.add(label)
                        owners = {department_of(row) for row in field.queryset}
                        assert department not in owners, (name, label)

    assert {"station", "unit", "member"} <= checked
