import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("mail", "0001_initial"),
    ]

    operations = [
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
