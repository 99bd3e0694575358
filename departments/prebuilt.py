"""Queries that everyday pages repeat. Django takes ten times as long to write one as to run it."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import models

Keys = ParamSpec("Keys")
Row = TypeVar("Row", bound=models.Model)


def prebuilt(build: Callable[Keys, models.QuerySet[Row]]) -> Callable[Keys, list[Row]]:
    """Keeps the query's SQL, never its rows, which are read afresh on every call.

    The SQL must follow from the arguments alone. A record counts as its id, so pass any of its
    fields that the query uses as well. `select_related` and `values` do not work here.
    """

    @lru_cache(maxsize=512)
    def written(*keys: Any, **named: Any) -> tuple[Any, str, tuple]:
        found = build(*keys, **named)
        return found.model, *found.query.sql_with_params()

    @wraps(build)
    def rows(*keys: Any, **named: Any) -> list[Row]:
        model, sql, values = written(*keys, **named)
        return list(model._base_manager.raw(sql, values))

    return rows
