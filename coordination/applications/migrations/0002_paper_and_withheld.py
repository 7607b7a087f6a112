import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("applications", "0001_initial"),
        ("cases", "0005_big_requests"),
    ]

    operations = [
        migrations.AddField(
            model_name="application",
            name="paper",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="cases.event"
            ),
        ),
        migrations.AddField(
            model_name="application",
            name="paper_kind",
            field=models.CharField(
                blank=True,
                choices=[
                    ("errors", "Errors in the list"),
                    ("findings", "Findings"),
                    ("decision", "Decision"),
                    ("correction", "Correction"),
                ],
                default="",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="told",
            name="withheld",
            field=models.BooleanField(default=False),
        ),
    ]
