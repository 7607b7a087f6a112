from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("interference", "0001_initial")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("draft", "revision", "edition"),
                migrations.AlterField(
                    "draft", "edition", models.PositiveIntegerField(default=0, db_column="revision")
                ),
            ]
        )
    ]
