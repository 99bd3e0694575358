from concurrent.futures import ThreadPoolExecutor

import httpx

from incidents.models import Incident
from tests.factories import neris_incident


def test_racing_programs_make_one_report_and_take_it_to_approval(live_server, api, department):
    base = f"{live_server.url}/api/v1/"
    with httpx.Client(base_url=base, headers=api.headers, trust_env=False, timeout=30) as http:

        def at_once(method, path, body, **headers):
            with ThreadPoolExecutor(4) as pool:
                sent = [
                    pool.submit(http.request, method, path, json=body, headers=headers)
                    for _ in range(4)
                ]
            return sorted(each.result().status_code for each in sent)

        keyed = at_once("POST", "incidents/", {"payload": {}}, **{"Idempotency-Key": "k"})
        payload = neris_incident(department, "CAD-1")
        del payload["base"]["incident_number"]
        assert keyed == at_once("POST", "incidents/", {"payload": payload}) == [200, 200, 200, 201]
        assert Incident.objects.count() == 2

        (read,) = http.get("incidents/?dispatch_number=CAD-1").json()["results"]
        path = f"incidents/{read['id']}/"
        read["payload"]["base"]["outcome_narrative"] = "Señora Peña’s toast."
        assert at_once("PUT", path, read) == [200, 409, 409, 409]
        assert http.post(f"{path}submit/").json()["status"] == "review"
        assert http.post(f"{path}approve/", json={"version": 2}).json()["status"] == "approved"
    assert Incident.objects.get(pk=read["id"]).latest_revision.payload == read["payload"]
