import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("incidents", "0007_address_order"),
        ("submissions", "0005_state_index"),
    ]

    operations = [
        migrations.AddField(
            model_name="submission",
            name="late_revision",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="incidents.revision",
            ),
        ),
        migrations.AddField(
            model_name="submission",
            name="late_until",
            field=models.DateTimeField(null=True),
        ),
    ]
