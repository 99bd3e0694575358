from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("incidents", "0006_list_indexes")]

    operations = [
        migrations.RemoveIndex(model_name="incident", name="incident_by_address"),
        migrations.AddIndex(
            model_name="incident",
            index=models.Index(
                fields=["department", "address", "-date", "-started_at"], name="incident_by_address"
            ),
        ),
    ]
