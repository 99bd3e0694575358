"""What a copy that leaves the firehouse may say of a call."""

from copy import copy, deepcopy

from incidents.report import Report
from neris import labels

ACTIONS = "actions_tactics.action_noaction.actions"
MEDICAL_CARE = "EMERGENCY_MEDICAL_CARE"
# Each of these says how a person was.
PERSONAL_ACTIONS = (MEDICAL_CARE, "PROVIDE_SERVICES||ASSIST_UNINJURED_PERSON")
# A dispatch code or an old system's type can name an illness.
PERSONAL_ANSWERS = (
    "medical_details",
    "casualty_rescues",
    "local.legacy",
    "dispatch.incident_code",
    "dispatch.determinant_code",
)


def may_be_medical(report: Report) -> bool:
    """Errs toward yes: a call whose kind nobody has given may well be one."""
    family = report.get("local.legacy.family")
    units = [*report.rows("unit_responses"), *report.rows("dispatch.unit_responses")]
    return (
        report.has_type("MEDICAL")
        or family == "MEDICAL"
        or not (report.types or family)
        or any(report.rows("medical_details"))
        or any(any(unit.get("med_responses") or []) or unit.get("transport_mode") for unit in units)
        or any(code.startswith(MEDICAL_CARE) for code in report.get(ACTIONS) or [])
    )


def kind_of_call(report: Report) -> str:
    """Never a specific medical type, nor an import's own words for the call."""
    codes = dict.fromkeys(filter(None, [report.primary_type, *report.types]))
    names = [
        labels.family_label("MEDICAL")
        if code.startswith("MEDICAL")
        else labels.label(code, "incident_types.*.type")
        for code in codes
    ]
    family = report.get("local.legacy.family")
    unnamed = labels.family_label(family) if family else "Call type not recorded"
    return "; ".join(dict.fromkeys(names)) or unnamed


def impersonal_actions(report: Report) -> list[str]:
    return [code for code in report.get(ACTIONS) or [] if not code.startswith(PERSONAL_ACTIONS)]


class WithoutPeople(Report):
    """A throwaway copy of a report, less its patients and casualties. Never save it."""

    def __init__(self, report: Report) -> None:
        incident = copy(report.incident)
        incident.answers = deepcopy(report.answers)
        super().__init__(incident, schema=report.schema)
        for path in PERSONAL_ANSWERS:
            self.put(path, None)
        self.put(ACTIONS, impersonal_actions(report) or None)
        types = self.rows("incident_types")
        kept = [row for row in types if not (row.get("type") or "").startswith("MEDICAL")]
        self.put("incident_types", kept or None)
        for unit in [*self.rows("unit_responses"), *self.rows("dispatch.unit_responses")]:
            unit.pop("med_responses", None)
            unit.pop("transport_mode", None)

    @property
    def is_private(self) -> bool:
        """Its free text may still speak of them."""
        return True
