"""Records stay out of caches: station computers are shared."""

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.cache import add_never_cache_headers

from departments.access import View


def no_store_middleware(get_response: View) -> View:
    def respond(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        is_private = request.user.is_authenticated or "Authorization" in request.headers
        if is_private and not response.has_header("Cache-Control"):
            add_never_cache_headers(response)
        return response

    return respond
