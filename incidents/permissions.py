"""Who may write a report, and who may read what it says of patients and casualties."""

from departments.models import Member
from incidents.models import Incident, Status


def is_writer(member: Member, incident: Incident) -> bool:
    return member.pk == incident.author_id or incident.writers.filter(pk=member.pk).exists()


def may_write(member: Member, incident: Incident) -> bool:
    """Officers, its writers, the crew on the call, and anyone while a draft is nobody's."""
    if member.department_id != incident.department_id:
        return False
    if member.is_officer or is_writer(member, incident):
        return True
    if not incident.is_editable or incident.is_history:
        return False
    unclaimed = incident.status == Status.DRAFT and not incident.writers.exists()
    return unclaimed or incident.attendance.filter(member=member).exists()


def may_discard(member: Member, incident: Incident) -> bool:
    return incident.is_editable and (member.is_officer or member.pk == incident.author_id)
