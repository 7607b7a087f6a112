import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("parties", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Outgoing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=30)),
                ("message_id", models.CharField(max_length=255, unique=True)),
                ("subject", models.TextField()),
                ("recipients", models.JSONField()),
                ("raw", models.BinaryField()),
                ("internal", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField()),
                ("sent_at", models.DateTimeField(null=True)),
                ("last_error", models.TextField(blank=True)),
                ("failed", models.JSONField(default=dict)),
                ("bounced_at", models.DateTimeField(null=True)),
                ("cancelled_at", models.DateTimeField(null=True)),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Incoming",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sender", models.TextField(blank=True)),
                ("message_id", models.TextField(blank=True)),
                ("thread", models.JSONField(default=list)),
                ("subject", models.TextField(blank=True)),
                ("text", models.TextField(blank=True)),
                ("kind", models.CharField(blank=True, max_length=30)),
                ("details", models.JSONField(default=dict)),
                (
                    "nature",
                    models.CharField(
                        choices=[
                            ("person", "Person"),
                            ("acknowledgement", "Acknowledgement"),
                            ("automatic", "Automatic"),
                            ("out_of_office", "Out Of Office"),
                            ("read_receipt", "Read Receipt"),
                            ("delay", "Delay"),
                            ("bounce", "Bounce"),
                            ("own", "Own"),
                        ],
                        max_length=20,
                    ),
                ),
                ("problem", models.TextField(blank=True)),
                ("raw", models.BinaryField()),
                ("arrived_at", models.DateTimeField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("new", "New"),
                            ("queued", "Queued"),
                            ("filed", "Filed"),
                            ("dismissed", "Dismissed"),
                        ],
                        db_index=True,
                        default="new",
                        max_length=10,
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
                (
                    "sender_party",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                    ),
                ),
                (
                    "answers",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="mail.outgoing",
                    ),
                ),
            ],
        ),
    ]
