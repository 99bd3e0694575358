import io
import json

from django.core.management import call_command


def test_each_line_in_gives_a_location_out_whatever_the_encoding(monkeypatch):
    typed = "12 Peña Rd\r\n\r\nI70 MM 81 EB\r\n".encode("utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(typed)))
    out = io.StringIO()

    call_command("parse_address", stdout=out)

    house, blank, highway = map(json.loads, out.getvalue().splitlines())
    assert (house, blank) == ({"number": 12, "street": "Peña", "street_postfix": "ROAD"}, {})
    assert highway["direction_of_travel"] == "EASTBOUND"
