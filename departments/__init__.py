"""Departments, their people and their regions, and the frame that every admin page is built in.

Writes go through `services` (departments, stations, units), `roster`, `logins`, `two_step`,
`importing`, `standard` (the NERIS schema) and `regions`. `access`, `encryption`, `maps`, `names`
and `spreadsheets` are here for the other apps too.
"""
