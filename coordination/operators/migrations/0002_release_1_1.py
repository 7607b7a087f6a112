from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("operators", "0001_move_models"),
    ]

    operations = [
        migrations.AddField(
            model_name="operator",
            name="other_names",
            field=models.TextField(blank=True),
        ),
    ]
