from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from departments.commands import DepartmentCommand
from incidents import exporting

FORMATS = {"jsonl": exporting.as_json_lines, "json": exporting.as_json_array}


class Command(DepartmentCommand):
    help = "Print approved incidents as NERIS JSON."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--all", action="store_true", help="add drafts and history")
        parser.add_argument("--format", choices=FORMATS, default="jsonl")
        parser.add_argument("--output", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        department = self.department(options)
        if not department.neris_id and not options["all"]:
            raise CommandError(f"{department} has no NERIS ID yet, and every report needs it.")
        select = exporting.all_payloads if options["all"] else exporting.approved_payloads
        chunks = FORMATS[options["format"]](select(department))
        if options["output"] is None:
            for chunk in chunks:
                self.stdout.write(chunk, ending="")
            return
        try:
            with options["output"].open("w", encoding="utf-8", newline="") as file:
                file.writelines(chunks)
        except OSError as fault:
            raise CommandError(f"Cannot write {options['output']}: {fault.strerror}.") from None
