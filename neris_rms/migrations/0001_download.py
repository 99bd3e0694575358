from django.db import migrations


class Migration(migrations.Migration):
    initial = True

    dependencies = [("departments", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Download",
            fields=[],
            options={"proxy": True, "indexes": [], "constraints": []},
            bases=("departments.department",),
        ),
    ]
