"""Turns a table from a CAD, an old records system or a run log into incidents.

mapping.Mapping, ROLES, Question, MappingProblem
recognizing.recognize(table, given=None) -> Mapping, with its open `questions`
remembering.mapping_for(department, table) -> Mapping: the remembered one, else recognized
remembering.remember(department, table, mapping)
importing.preview(department, table, mapping) -> Preview: `batch` (unsaved), `reports`, `questions`,
    `outlook`
importing.run_import(department, table, mapping, *, member, approve, dry_run, progress, name)
    -> ImportBatch. `progress(done, total)` counts incidents, and is called outside transactions.
undoing.undo(batch, member=None) -> Undone: `removed`, `restored`, `kept`
"""
