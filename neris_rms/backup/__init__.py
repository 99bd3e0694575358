"""Backing up a whole installation and restoring it. docs/backups.md describes the file."""
