from incidents.models.incident import Event, Incident, NumberSequence, Revision, Status
from incidents.models.tallies import Aid, Attendance, Casualty, IncidentType, UnitResponse

__all__ = [
    "Aid",
    "Attendance",
    "Casualty",
    "Event",
    "Incident",
    "IncidentType",
    "NumberSequence",
    "Revision",
    "Status",
    "UnitResponse",
]
