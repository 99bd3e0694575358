from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("incidents", "0005_changes")]

    operations = [
        migrations.RemoveIndex(model_name="incident", name="incident_by_date"),
        migrations.AddIndex(
            model_name="incident",
            index=models.Index(
                fields=["department", "-date", "-started_at", "version"], name="incident_by_date"
            ),
        ),
        migrations.AddIndex(
            model_name="incident",
            index=models.Index(
                condition=models.Q(
                    models.Q(("status", "approved"), _negated=True),
                    models.Q(("status", "void"), _negated=True),
                    ("is_history", False),
                ),
                fields=["department", "-date", "-started_at"],
                name="incident_open",
            ),
        ),
        migrations.AddIndex(
            model_name="incident",
            index=models.Index(
                condition=models.Q(("version", 0)),
                fields=["department", "author"],
                name="incident_blank",
            ),
        ),
    ]
