import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("drafts", "0001_move_models"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="draft",
            name="cautions",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="draftcell",
            name="conditions_confirmed",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="draftcell",
            name="moved",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="headermapping",
            name="stated",
            field=models.JSONField(default=dict),
        ),
        migrations.CreateModel(
            name="DraftFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("data", models.BinaryField()),
                ("refs", models.JSONField(default=list)),
                ("account", models.JSONField(default=dict)),
                ("mapping", models.JSONField(default=dict)),
                ("stated", models.JSONField(default=dict)),
                ("notices", models.JSONField(default=list)),
                ("remarks", models.JSONField(default=dict)),
                ("uploaded_at", models.DateTimeField()),
                (
                    "draft",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="files", to="drafts.draft"
                    ),
                ),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
    ]
