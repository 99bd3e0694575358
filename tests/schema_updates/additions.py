ICE = "RESCUE||WATER||ICE_RESCUE"


def optional(**definition):
    return {"anyOf": [definition, {"type": "null"}]}


def with_additions(document):
    """Some of what NERIS is reported to have added in 1.5."""
    schemas = document["components"]["schemas"]
    document["info"]["version"] = "1.5.3"
    schemas["TypeIncidentValue"]["enum"].append(ICE)
    base = schemas["IncidentBasePayload"]["properties"]
    base["person_experiencing_homelessness"] = optional(type="boolean")
    tactics = schemas["IncidentTacticTimestampsPayload"]["properties"]
    tactics["rapid_intervention_established"] = optional(type="string", format="date-time")
    return document
