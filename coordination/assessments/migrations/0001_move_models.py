from django.db import migrations

from coordination.parties.migration_operations import MoveModels


class Migration(migrations.Migration):
    dependencies = [("cases", "0001_initial"), ("interference", "0001_initial")]

    operations = [
        MoveModels("register", ["StoredPattern", "StoredAssessment", "LibraryAntenna"]),
    ]
