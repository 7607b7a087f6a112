from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("operators", "0002_release_1_1")]

    # The column keeps its name.
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("operatorevent", "letter", "paper"),
                migrations.AlterField(
                    "operatorevent",
                    "paper",
                    models.ForeignKey(
                        "treaty.signedpaper",
                        models.PROTECT,
                        null=True,
                        related_name="+",
                        db_column="letter_id",
                    ),
                ),
            ]
        )
    ]
