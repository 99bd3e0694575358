from django.db import models


class SchemaDocument(models.Model):
    """A NERIS schema that the operator has looked at. The last one installed is in use."""

    version = models.CharField(max_length=60)
    # Text, because PostgreSQL's JSON would reorder the fields.
    text = models.TextField()
    digest = models.CharField(max_length=64)
    source = models.CharField(max_length=255)
    # What the release bundled at the time, to tell when a later release has overtaken it.
    bundled_version = models.CharField(max_length=60)
    installed_at = models.DateTimeField(null=True, blank=True)
    undone_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = "NERIS schema"

    def __str__(self) -> str:
        return f"NERIS schema {self.version}"
