from django.db import migrations, models


def note_earlier_data(apps, schema_editor):
    if apps.get_model("parties", "Party").objects.exists():
        apps.get_model("site", "PendingUpgrade").objects.create(from_release="1.0.0")


class Migration(migrations.Migration):
    dependencies = [("site", "0001_initial"), ("parties", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="PendingUpgrade",
            fields=[
                ("from_release", models.CharField(max_length=20, primary_key=True, serialize=False)),
                ("done", models.JSONField(default=list)),
            ],
        ),
        migrations.RunPython(note_earlier_data, migrations.RunPython.noop),
    ]
