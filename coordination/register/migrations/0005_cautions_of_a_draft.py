from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0004_files_as_read"),
    ]

    operations = [
        migrations.AddField(
            model_name="draft",
            name="cautions",
            field=models.JSONField(default=list),
        ),
    ]
