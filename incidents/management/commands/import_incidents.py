import json
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import transaction

from departments.commands import DepartmentCommand
from departments.models import Department
from departments.standard import current_schema
from incidents.services import Refused
from incidents.services.importing import import_incident
from neris.files import FileProblem, read_incidents


class Command(DepartmentCommand):
    help = "Import incidents from NERIS JSON or JSON Lines."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--approve", action="store_true", help="approve those without errors")
        parser.add_argument("--dry-run", action="store_true", help="store nothing")
        parser.add_argument("--json", action="store_true", help="print the counts as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        department = self.department(options)
        self.counts = {"created": 0, "updated": 0, "unchanged": 0}
        self.rejected: list[dict[str, Any]] = []
        with transaction.atomic() if options["dry_run"] else nullcontext():
            try:
                for path in options["files"]:
                    self.read(path, department, options["approve"])
            except FileProblem as problem:
                kept = "" if options["dry_run"] or not any(self.counts.values()) else self.summary()
                raise CommandError(f"{problem} {kept and 'Before it: ' + kept}".strip()) from None
            if options["dry_run"]:
                transaction.set_rollback(True)

        if options["json"]:
            self.stdout.write(json.dumps(self.counts | {"rejected": self.rejected}))
        else:
            for reject in self.rejected:
                self.stdout.write(f"Rejected row {reject['row']}: {reject['reason']}")
            self.stdout.write(self.summary() + " Nothing was stored." * options["dry_run"])
        if self.rejected:
            sys.exit(1)

    def read(self, path: Path, department: Department, approve: bool) -> None:
        schema = current_schema()
        for record in read_incidents(path):
            try:
                if record.problem:
                    raise Refused(record.problem)
                result = import_incident(department, record.payload, approve, schema=schema)
            except Refused as reason:
                self.rejected.append({"row": record.row, "reason": f"{reason} ({path.name})"})
                continue
            self.counts[result.outcome] += 1
            for finding in result.errors[:1]:
                self.stderr.write(
                    f"Incident {result.incident.number} is kept as a draft, to be fixed. "
                    f"{finding.path}: {finding.message}"
                )

    def summary(self) -> str:
        counts = self.counts | {"rejected": len(self.rejected)}
        return ", ".join(f"{count} {outcome}" for outcome, count in counts.items()) + "."
