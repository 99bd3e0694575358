"""Departments, their stations and units, and their quiet months."""

from collections import Counter
from copy import deepcopy
from math import ceil
from uuid import uuid4

from neris_api_client import models

from tests.stand_in.judging import conform
from tests.stand_in.messages import ACCOUNT, Refusal, invalid, now

ADDRESS = {"address_line_1": "1 Depot Street", "city": "Cedar Hollow", "state": "MD"}
ADDRESS |= {"zip_code": "21045"}
SUMMARY = ["neris_id", "name", *ADDRESS, "department_type", "time_zone", "last_modified"]


class Registry:
    def __init__(self):
        super().__init__()
        self.entities = {}
        self.no_activity_reports = []
        self._issued = Counter()

    def add_entity(self, neris_id, name, stations=(), **fields):
        entity = ADDRESS | {"time_zone": "America/New_York", "onboarding_status": "CONFIRMED"}
        entity |= fields | {"neris_id": neris_id, "name": name, "stations": []}
        self.entities[neris_id] = entity | {"version": 1, "last_modified": now()}
        for station in stations:
            self.add_station(neris_id, **station)
        return self.entities[neris_id]

    def add_station(self, department, station_id, units=(), **fields):
        station = ADDRESS | fields | {"station_id": station_id, "units": []}
        self._register(self._entity(department), "stations", "S", station)
        for unit in units or []:
            self.add_unit(station["neris_id"], **unit)
        return station

    def add_unit(self, station, cad_designation_1, **fields):
        unit = {"type": "ENGINE_STRUCT", "staffing": 0, "cad_designation_1": cad_designation_1}
        return self._register(self._station(station[:10], station), "units", "U", unit | fields)

    def _register(self, owner, kind, letter, item):
        number = self._issued[owner["neris_id"]]
        self._issued[owner["neris_id"]] += 1
        item |= {"neris_id": f"{owner['neris_id']}{letter}{number:03X}", "version": 1}
        owner[kind].append(item)
        return item

    def _entity(self, department):
        return _one(self.entities.values(), department)

    def _station(self, department, station):
        return _one(self._entity(department)["stations"], station)

    def read_entity(self, request, department):
        return 200, self._entity(department)

    def search_entities(self, request):
        found = [
            {name: entity.get(name) for name in SUMMARY}
            for entity in self.entities.values()
            if all(
                request.get(name, "").lower() in entity[name].lower()
                for name in ("name", "neris_id", "state")
            )
        ]
        size, number = request.page_size(), int(request.get("page_number", "1"))
        counts = {"page_count": ceil(len(found) / size), "total_count": len(found)}
        page = found[(number - 1) * size : number * size]
        return 200, counts | {"entities": page, "page_number": number, "page_size": size}

    def patch_entity(self, request, department):
        return _patch(self._entity(department), models.PatchDepartmentPayload, request.body)

    def replace_entity(self, request, department):
        conform(models.DepartmentPayload, request.body)
        version = self._entity(department)["version"]
        body = request.body | {"stations": request.body.get("stations") or []}
        entity = self.add_entity(department, **body)
        entity["version"] = version + 1
        return 200, _receipt(entity)

    def create_station(self, request, department):
        body = request.body
        conform(models.CreateStationPayload, body)
        if len(body["address_line_1"] + (body.get("address_line_2") or "")) < 6:
            raise invalid("the address must be at least six characters", "body")
        for unit in body.get("units") or []:
            _judge_unit(unit)
        station = self.add_station(department, **deepcopy(body))
        return 201, _receipt(station) | {"units": [_receipt(unit) for unit in station["units"]]}

    def patch_station(self, request, department, station):
        return _patch(self._station(department, station), models.PatchStationPayload, request.body)

    def delete_station(self, request, department, station):
        self._entity(department)["stations"].remove(self._station(department, station))
        return 204, None

    def create_unit(self, request, department, station):
        _judge_unit(request.body)
        self._station(department, station)
        return 201, _receipt(self.add_unit(station, **request.body))

    def patch_unit(self, request, department, station, unit):
        units = self._station(department, station)["units"]
        return _patch(_one(units, unit), models.PatchUnitPayload, request.body)

    def delete_unit(self, request, department, station, unit):
        units = self._station(department, station)["units"]
        units.remove(_one(units, unit))
        return 204, None

    def create_quiet_month(self, request, department):
        """Nothing says that NERIS refuses a repeat, so a repeat is stored."""
        conform(models.NoActivityReportPayload, request.body)
        report = request.body | {"neris_uid": str(uuid4()), "neris_id_entity": department}
        self.no_activity_reports.append(report | {"created": now(), "submitted_by": ACCOUNT})
        return 201, self.no_activity_reports[-1]

    def list_quiet_months(self, request):
        first = _month(request.get("start_month_year", "01/0000"))
        last = _month(request.get("end_month_year", "12/9999"))
        reports = [
            report
            for report in self.no_activity_reports
            if request.get("neris_id_entity") in (None, report["neris_id_entity"])
            and first <= _month(report["month_year"]) <= last
        ]
        return 200, {"reports": reports}

    def read_quiet_month(self, request, uid):
        return 200, _one(self.no_activity_reports, uid, "neris_uid")

    def delete_quiet_month(self, request, uid):
        self.no_activity_reports.remove(_one(self.no_activity_reports, uid, "neris_uid"))
        return 204, None


def _one(items, wanted, key="neris_id"):
    for item in items:
        if item[key] == wanted:
            return item
    raise Refusal(404, f"{wanted} not found")


def _month(text):
    return text[3:], text[:2]


def _receipt(item):
    return {"neris_id": item["neris_id"], "version": item["version"], "valid_start": now()}


def _patch(item, model, body):
    conform(model, body)
    item |= deepcopy(body) | {"version": item["version"] + 1}
    return 200, _receipt(item)


def _judge_unit(body):
    conform(models.CreateUnitPayload, body)
    if body["staffing"] == 0 and body.get("dedicated_staffing"):
        raise invalid("a unit without staffing cannot have dedicated staffing", "body")
