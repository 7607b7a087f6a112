from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("api", "0002_login_generation"),
    ]

    operations = [
        migrations.AddField(
            model_name="submissionkey",
            name="warnings",
            field=models.JSONField(default=list),
        ),
    ]
