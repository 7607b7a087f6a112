from django.db import migrations

from coordination.parties.migration_operations import MoveModels


class Migration(migrations.Migration):
    dependencies = [("register", "0001_initial")]

    operations = [
        MoveModels("parties", ["Document", "Proposal", "ProposalEvent"], {"Document": "SignedPaper"}),
        MoveModels("register", ["BorderChange"]),
    ]
