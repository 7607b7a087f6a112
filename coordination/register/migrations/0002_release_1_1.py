import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def keep_refs_as_given(apps, schema_editor):
    apps.get_model("register", "RegisteredCell").objects.update(given_ref=models.F("ref"))


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0002_release_1_1"),
        ("register", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HeldTable",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("data", models.BinaryField()),
                ("uploaded_at", models.DateTimeField()),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="KnownAs",
            fields=[
                (
                    "assessment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="known_as",
                        serialize=False,
                        to="assessments.storedassessment",
                    ),
                ),
                ("ref", models.TextField()),
                ("given_ref", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="RememberedCover",
            fields=[
                ("key", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("reason", models.TextField(blank=True)),
                ("needs_word", models.BooleanField()),
            ],
        ),
        migrations.AddField(
            model_name="historyentry",
            name="bounced",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="historyentry",
            name="limits",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="historyentry",
            name="vouched",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="registeredcell",
            name="bounced",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="registeredcell",
            name="given_ref",
            field=models.TextField(db_index=True, default=""),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="registeredcell",
            name="limits",
            field=models.JSONField(default=dict),
        ),
        migrations.CreateModel(
            name="CellInDoubt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("two_requests", "Waits in more than one request"),
                            ("conditions", "Changed under conditions in text"),
                        ],
                        max_length=20,
                    ),
                ),
                ("references", models.JSONField(default=list)),
                ("settled_at", models.DateTimeField(null=True)),
                (
                    "cell",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="doubts",
                        to="register.registeredcell",
                    ),
                ),
                (
                    "settled_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("cell", "kind"), name="one_doubt_of_a_kind")],
            },
        ),
        migrations.RunPython(keep_refs_as_given, migrations.RunPython.noop),
    ]
