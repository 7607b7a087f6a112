import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("cases", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="LastSweep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="SkippedNumbers",
            fields=[
                ("prefix", models.CharField(max_length=30, primary_key=True, serialize=False)),
                ("up_to", models.PositiveIntegerField()),
            ],
        ),
        migrations.AddField(
            model_name="filing",
            name="ground",
            field=models.CharField(
                blank=True,
                choices=[
                    ("letter", "It quotes a letter of this case."),
                    ("thread", "It continues a message about this case."),
                    ("reference", "It names this case."),
                    ("cell", "It names a cell of this request."),
                    ("recipient", "It may be a failure report, and names a recipient of our letter."),
                    ("no_case", "It comes from the other Party, and belongs to no case."),
                    ("unread", "It comes from the other Party, and a part of it could not be searched."),
                    ("officer", "An officer filed it here."),
                ],
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="filing",
            name="guessed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="unmatched",
            name="retry",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="unmatched",
            name="warned_on",
            field=models.DateField(null=True),
        ),
        migrations.AlterField(
            model_name="event",
            name="recorded_at",
            field=models.DateTimeField(db_index=True),
        ),
        migrations.CreateModel(
            name="Setback",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("noticed_at", models.DateTimeField()),
                ("confirmed_at", models.DateTimeField(null=True)),
                ("had_shown", models.DateTimeField()),
                ("last_event", models.BigIntegerField()),
                (
                    "confirmed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
