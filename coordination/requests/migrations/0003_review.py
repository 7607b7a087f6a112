import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("mail", "0004_incoming_by_hand"),
        ("requests", "0002_release_1_1"),
    ]

    operations = [
        migrations.CreateModel(
            name="RememberedReview",
            fields=[
                (
                    "cell",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="requests.requestedcell",
                    ),
                ),
                ("basis", models.CharField(max_length=64)),
                ("result", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="ReviewRun",
            fields=[
                (
                    "request",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="requests.request",
                    ),
                ),
                ("claimed_at", models.DateTimeField(null=True)),
                ("failed", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Consultation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operator", models.TextField()),
                ("answer_by", models.DateField()),
                ("answers", models.ManyToManyField(related_name="+", to="mail.incoming")),
                (
                    "letter",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="mail.outgoing"
                    ),
                ),
                (
                    "request",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="consultations",
                        to="requests.request",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
    ]
