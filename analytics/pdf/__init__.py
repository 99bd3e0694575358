"""Printed reports. The modules that draw load reportlab, so the views import them late."""
