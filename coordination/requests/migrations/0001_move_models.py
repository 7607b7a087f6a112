from django.db import migrations

from coordination.parties.migration_operations import MoveModels


class Migration(migrations.Migration):
    dependencies = [("api", "0001_initial"), ("drafts", "0001_move_models")]

    operations = [
        MoveModels("cases", ["Request", "Round", "RequestedCell", "Reply", "Amendment", "CalendarLink"]),
    ]
