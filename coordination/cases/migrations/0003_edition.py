from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("cases", "0002_release_1_1")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("case", "revision", "edition"),
                migrations.AlterField(
                    "case", "edition", models.PositiveIntegerField(default=0, db_column="revision")
                ),
            ]
        )
    ]
