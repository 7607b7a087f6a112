import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0002_release_1_1"),
        ("mail", "0003_release_1_1"),
        ("parties", "0002_release_1_1"),
        ("requests", "0001_move_models"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Doubt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("noticed_at", models.DateTimeField()),
                ("confirmed_at", models.DateTimeField(null=True)),
                (
                    "cause",
                    models.CharField(
                        choices=[("gap", "Gap"), ("day_0", "Day 0"), ("early_mark", "Early Mark")],
                        max_length=20,
                    ),
                ),
                ("cells", models.JSONField(default=list)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Gap",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("noticed_at", models.DateTimeField()),
                ("confirmed_at", models.DateTimeField(null=True)),
                ("backed_up_at", models.DateTimeField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="calendarlink",
            name="generation",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="reply",
            name="limits",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="reply",
            name="seen_to",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="request",
            name="screened",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="requestedcell",
            name="given",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="requestedcell",
            name="limits",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="requestedcell",
            name="problem",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="requestedcell",
            name="replaced_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="requests.request",
            ),
        ),
        migrations.AddField(
            model_name="requestedcell",
            name="suggested",
            field=models.JSONField(default=dict),
        ),
        migrations.AlterField(
            model_name="requestedcell",
            name="submitted",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="assessments.storedassessment",
            ),
        ),
        migrations.AddIndex(
            model_name="reply",
            index=models.Index(
                condition=models.Q(
                    ("outcome__in", ["refused", "agreed_with_conditions"]), ("seen_to", False)
                ),
                fields=["cell"],
                name="reply_to_see_to",
            ),
        ),
        migrations.AddField(
            model_name="doubt",
            name="confirmed_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="doubt",
            name="correction",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="mail.outgoing"
            ),
        ),
        migrations.AddField(
            model_name="doubt",
            name="round",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="doubts", to="requests.round"
            ),
        ),
        migrations.AddField(
            model_name="gap",
            name="confirmed_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="gap",
            name="party",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
            ),
        ),
    ]
