from django.db import migrations

from coordination.parties.migration_operations import MoveModels


class Migration(migrations.Migration):
    dependencies = [("treaty", "0001_move_models")]

    operations = [
        MoveModels(
            "register",
            ["Operator", "Right", "OperatorArrangement", "Participant", "Consent", "OperatorEvent"],
        ),
    ]
