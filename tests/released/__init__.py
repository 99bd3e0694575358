"""Fictional data as each release left it, which every later release must open.

`python -m tests.released.make VERSION` adds a folder. Once released, a folder never changes.
"""
