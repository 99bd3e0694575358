"""A program that calls the API with a member's token."""

from django.test import Client

from api import tokens
from api.models import LEAST_ROLE


class Caller:
    """With no scopes named, it has all that the member's role allows."""

    def __init__(self, member, scopes=(), *, by):
        scopes = scopes or [scope for scope, role in LEAST_ROLE.items() if member.ranks_as(role)]
        self.token, self.secret = tokens.issue(member, "Test program", scopes, by.user)
        self.headers = {"Authorization": f"Bearer {self.secret}"}

    def get(self, path, **query):
        return Client().get(f"/api/v1/{path}/", query, headers=self.headers)

    def post(self, path, body=None, headers=None):
        headers = self.headers | (headers or {})
        return Client().post(f"/api/v1/{path}/", body, "application/json", headers=headers)

    def create(self, payload, key=None):
        return self.post("incidents", {"payload": payload}, key and {"Idempotency-Key": key})

    def read(self, pk):
        return self.get(f"incidents/{pk}").json()

    def update(self, read):
        url = f"/api/v1/incidents/{read['id']}/"
        return Client().put(url, read, "application/json", headers=self.headers)


def refusal(response):
    """Its status, code and first path."""
    body = response.json()
    return response.status_code, body["code"], body["errors"][0]["path"]
