from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0001_move_models"),
    ]

    operations = [
        migrations.AddField(
            model_name="libraryantenna",
            name="fault",
            field=models.TextField(blank=True),
        ),
    ]
