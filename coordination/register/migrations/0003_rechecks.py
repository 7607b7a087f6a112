import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0002_release_1_1"),
        ("parties", "0005_largest_message"),
        ("register", "0002_release_1_1"),
    ]

    operations = [
        migrations.CreateModel(
            name="ChangedVerdict",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("cause", models.TextField()),
                ("consequence", models.TextField(blank=True)),
                ("found_at", models.DateTimeField()),
                ("seen_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name="registeredcell",
            name="rechecked_on",
            field=models.CharField(blank=True, default="", max_length=16),
        ),
        migrations.AddIndex(
            model_name="registeredcell",
            index=models.Index(fields=["party", "rechecked_on"], name="cells_to_recheck"),
        ),
        migrations.AddField(
            model_name="changedverdict",
            name="after",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="assessments.storedassessment",
            ),
        ),
        migrations.AddField(
            model_name="changedverdict",
            name="before",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="assessments.storedassessment",
            ),
        ),
        migrations.AddField(
            model_name="changedverdict",
            name="cell",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="register.registeredcell"
            ),
        ),
    ]
