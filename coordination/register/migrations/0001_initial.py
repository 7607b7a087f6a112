import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("parties", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="StoredPattern",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("horizontal", models.JSONField()),
                ("vertical", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="BorderChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file_name", models.TextField(blank=True)),
                ("geojson", models.BinaryField(blank=True)),
                ("digest", models.CharField(max_length=64)),
                ("created_at", models.DateTimeField()),
                ("proposed_at", models.DateTimeField(null=True)),
                ("adopted_at", models.DateTimeField(null=True)),
                ("number", models.PositiveIntegerField(null=True, unique=True)),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StoredAssessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField()),
                ("inputs", models.JSONField()),
                ("result", models.JSONField()),
                ("coordination", models.CharField(max_length=20)),
                ("pci", models.CharField(max_length=20)),
                ("margin_db", models.FloatField(null=True)),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
                (
                    "pattern",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.storedpattern",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LibraryAntenna",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("key", models.TextField()),
                ("file_name", models.TextField()),
                ("original", models.BinaryField()),
                ("added_at", models.DateTimeField()),
                ("digest", models.CharField(max_length=64)),
                ("frequency_mhz", models.FloatField(null=True)),
                ("gain_dbi", models.FloatField(null=True)),
                (
                    "added_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("party", "key"), name="one_antenna_a_name")],
            },
        ),
        migrations.CreateModel(
            name="RegisteredCell",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("country", models.CharField(max_length=3)),
                ("ref", models.TextField()),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("not_required", "No coordination needed"),
                            ("left_out", "Left out of the request"),
                            ("waiting", "Waiting"),
                            ("question", "Question open"),
                            ("agreed", "Agreed"),
                            ("agreed_with_conditions", "Agreed with conditions"),
                            ("coordinated_by_silence", "Coordinated by silence"),
                            ("refused", "Refused"),
                            ("withdrawn", "Withdrawn"),
                            ("out_of_service", "Out of service"),
                        ],
                        max_length=30,
                    ),
                ),
                ("reference", models.TextField(blank=True)),
                ("note", models.TextField(blank=True)),
                ("site", models.TextField(blank=True)),
                ("operator", models.TextField(blank=True)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("low_mhz", models.FloatField()),
                ("high_mhz", models.FloatField()),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.storedassessment",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("party", "country", "ref"), name="one_cell_a_ref")
                ],
            },
        ),
    ]
