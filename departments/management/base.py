"""What the management commands share."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from departments.models import Department


class DepartmentCommand(BaseCommand):
    """A command that works on one department, chosen with `-d`."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "-d",
            "--department",
            metavar="ID",
            help="the department's NERIS ID; not needed where there is only one",
        )

    def department(self, options: dict[str, Any]) -> Department:
        if neris_id := options["department"]:
            found = Department.objects.filter(neris_id=neris_id.strip().upper()).first()
            if found is None:
                raise CommandError(f"No department here has the NERIS ID {neris_id}.")
            return found
        departments = list(Department.objects.all()[:2])
        if not departments:
            raise CommandError("There is no department yet. Run serve or import_department first.")
        if len(departments) > 1:
            raise CommandError("There are several departments. Choose one with -d and its ID.")
        return departments[0]
