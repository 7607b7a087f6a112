from django.db import migrations

from coordination.parties.migration_operations import MoveModels


class Migration(migrations.Migration):
    dependencies = [("assessments", "0001_move_models")]

    operations = [
        MoveModels("register", ["Draft", "DraftCell", "Chunk", "HeaderMapping", "Upload"]),
    ]
