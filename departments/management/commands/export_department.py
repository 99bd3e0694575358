import json
from typing import Any

from departments.exporting import export_department
from departments.management.base import DepartmentCommand


class Command(DepartmentCommand):
    help = "Print a department, with its stations, units, aid and regions, as NERIS JSON."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(json.dumps(export_department(self.department(options)), indent=2))
