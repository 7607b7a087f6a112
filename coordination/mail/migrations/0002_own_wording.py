from django.db import migrations

from coordination.parties.migration_operations import MoveModels


class Migration(migrations.Migration):
    dependencies = [("mail", "0001_initial")]

    operations = [MoveModels("mail", ["Letter"], {"Letter": "OwnWording"})]
