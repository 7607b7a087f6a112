import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("drafts", "0005_chunk_job"),
        ("operators", "0004_contacts"),
    ]

    operations = [
        migrations.AddField(
            model_name="draft",
            name="operator",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="operators.operator",
            ),
        ),
    ]
