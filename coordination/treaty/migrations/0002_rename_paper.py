from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("treaty", "0001_move_models")]

    # The column keeps its name.
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("proposalevent", "letter", "paper"),
                migrations.AlterField(
                    "proposalevent",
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
