from departments.models.department import Department, Neighbor, Station, Unit
from departments.models.people import Member, Role, User
from departments.models.regions import Region, RegionSet
from departments.models.scoping import DepartmentQuerySet
from departments.models.standard import SchemaDocument

__all__ = [
    "Department",
    "DepartmentQuerySet",
    "Member",
    "Neighbor",
    "Region",
    "RegionSet",
    "Role",
    "SchemaDocument",
    "Station",
    "Unit",
    "User",
]
