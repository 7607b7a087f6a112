from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("drafts", "0002_release_1_1")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("draft", "revision", "edition"),
                migrations.AlterField(
                    "draft", "edition", models.PositiveIntegerField(default=1, db_column="revision")
                ),
            ]
        )
    ]
