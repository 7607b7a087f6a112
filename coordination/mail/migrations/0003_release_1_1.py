import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("mail", "0002_own_wording"),
    ]

    operations = [
        migrations.AddField(
            model_name="incoming",
            name="original",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="stand_ins",
                to="mail.incoming",
            ),
        ),
        migrations.AddField(
            model_name="mailbox",
            name="folders_read",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="mailbox",
            name="left_alone",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="mailbox",
            name="messages",
            field=models.BigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="mailbox",
            name="senders",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="mailbox",
            name="uid_next",
            field=models.BigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="outgoing",
            name="follows",
            field=models.ManyToManyField(related_name="+", to="mail.outgoing"),
        ),
        migrations.AddField(
            model_name="outgoing",
            name="paused",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="incoming",
            name="nature",
            field=models.CharField(
                choices=[
                    ("person", "Message"),
                    ("acknowledgement", "Acknowledgement"),
                    ("automatic", "Automatic notice"),
                    ("out_of_office", "Out-of-office message"),
                    ("read_receipt", "Read or delivery receipt"),
                    ("delay", "Delay notice"),
                    ("bounce", "Failure report"),
                    ("report", "Possible failure report"),
                    ("stand_in", "Stand-in for a message that the mail server could not serve"),
                    ("own", "Copy of our own message"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="OtherId",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("value", models.CharField(max_length=255, unique=True)),
                (
                    "message",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="other_ids",
                        to="mail.outgoing",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Folder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("since", models.DateField()),
                ("uid_validity", models.BigIntegerField(default=0)),
                ("last_uid", models.BigIntegerField(default=0)),
                ("uid_next", models.BigIntegerField(default=0)),
                ("messages", models.BigIntegerField(default=0)),
                ("name", models.TextField()),
                (
                    "mailbox",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="folders", to="mail.mailbox"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("mailbox", "name"), name="one_bookmark_a_folder")
                ],
            },
        ),
    ]
