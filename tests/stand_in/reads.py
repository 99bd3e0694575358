"""A stored incident as a read returns it, which is not as it was written."""

import re
from copy import deepcopy
from datetime import UTC
from itertools import count

from tests.stand_in.judging import TIMESTAMP, objects
from tests.stand_in.messages import moment

WEATHER = {"main": "Clouds", "description": "overcast clouds", "temp": 28.4, "feels_like": 19.9}
WEATHER |= {"humidity": 64.0, "wind_speed": 11.5, "wind_deg": 310.0, "rain_accum_1h": None}
CENSUS_TRACT = {"fips_code": "24027606601", "area": 1.62, "population_density": 2875.3}
# The API document has no shape for a parcel; these names are the data dictionary's.
PARCEL = {"parcel_year_built": 1974, "parcel_building_sqft": 1850, "parcel_stories": 2}
PARCEL |= {"parcel_use_code": "R", "parcel_value_assessed_imprv": 214000}
GEOCODED_POINT = {"type": "Point", "coordinates": [-76.8312, 39.2047]}
# Phone numbers, social security numbers, email addresses and introduced names.
PERSONAL = re.compile(r"\d{3}[-. ]\d{2,3}[-. ]\d{4}|\S+@\S+|(?<=[Cc]aller )[A-Z]\w+( [A-Z]\w+)?")
UNTIMED = {"location", "location_aliases", "cross_streets", "point", "polygon"}


def as_read(record, inline_geometry):
    read = deepcopy(record.payload)
    base, dispatch = read["base"], read["dispatch"]
    called = moment(dispatch["call_create"])
    for name in ("nonfd_aids", "special_modifiers"):
        read[name] = [{"type": code} for code in read.get(name) or []]
    for name in ("aids", "exposures", "casualty_rescues", "medical_details", "unit_responses"):
        read[name] = read.get(name) or []
    for name in ("fire_detail", "hazsit_detail", "actions_tactics", "smoke_alarm"):
        read.setdefault(name, None)
    dispatch["tactic_timestamps"] = dispatch.get("tactic_timestamps") or {}
    for name in ("outcome_narrative", "impediment_narrative"):
        base[name] = base[name].replace("'", "&#x27;") if base.get(name) else None
    for comment in dispatch.get("comments") or []:
        comment["comment"] = PERSONAL.sub("****", comment.get("comment") or "")
    for person in read["casualty_rescues"]:
        if born := person.get("birth_month_year"):
            age = called.year - int(born[3:]) - (called.month < int(born[:2]))
            person["birth_month_year"] = f"{age // 5 * 5}-{age // 5 * 5 + 4}"

    if record.status != "SUBMITTED":
        of = {"incident_neris_id": record.neris_id}
        read["weather"] = WEATHER | of | {"timestamp": called.isoformat()}
        read["census_tract"], read["parcel"] = CENSUS_TRACT | of, PARCEL | of
        found = {"score": 98.5, "point": {"geometry": GEOCODED_POINT}}
        base["location"]["geocoded_location"] = found | {"state": base["location"].get("state")}

    uids = count(1000 * len(record.versions))
    for loc, part in list(objects(read)):
        if not loc or {"point", "polygon"} & set(loc):
            continue
        part["neris_uid"] = uid = next(uids)
        if not UNTIMED & set(loc):
            part["last_modified"] = record.last_modified
        for key, value in part.items():
            if key in ("point", "polygon") and value:
                link = f"https://geo.invalid/collections/{key}/items/{uid}"
                part[key] = value["geometry"] if inline_geometry else link
            elif isinstance(value, str) and TIMESTAMP.fullmatch(value):
                part[key] = moment(value).astimezone(UTC).isoformat()
    return (
        {"weather": None, "census_tract": None}
        | read
        | {
            "neris_id": record.neris_id,
            "incident_status": record.history[-1],
            "last_modified": record.last_modified,
            "submitter_account_type": record.submitter,
        }
    )
