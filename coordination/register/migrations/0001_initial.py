import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("parties", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="StoredPattern",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("horizontal", models.JSONField()),
                ("vertical", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="BorderChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file_name", models.TextField(blank=True)),
                ("geojson", models.BinaryField(blank=True)),
                ("digest", models.CharField(max_length=64)),
                ("created_at", models.DateTimeField()),
                ("proposed_at", models.DateTimeField(null=True)),
                ("adopted_at", models.DateTimeField(null=True)),
                ("number", models.PositiveIntegerField(null=True, unique=True)),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("revision", models.PositiveIntegerField(default=1)),
                ("warnings", models.JSONField(default=list)),
                ("queued", models.PositiveIntegerField(default=0)),
                ("created_at", models.DateTimeField()),
                ("changed_at", models.DateTimeField()),
                ("submitted_at", models.DateTimeField(null=True)),
                (
                    "changed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Chunk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("cells", models.JSONField()),
                ("size", models.PositiveIntegerField()),
                ("claimed_at", models.DateTimeField(null=True)),
                ("error", models.TextField(blank=True)),
                (
                    "draft",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="chunks",
                        to="register.draft",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HistoryEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("country", models.CharField(max_length=3)),
                ("ref", models.TextField()),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("not_required", "No coordination needed"),
                            ("needs_coordination", "Needs coordination"),
                            ("left_out", "Left out of the request"),
                            ("waiting", "Waiting"),
                            ("question", "Question open"),
                            ("agreed", "Agreed"),
                            ("agreed_with_conditions", "Agreed with conditions"),
                            ("coordinated_by_silence", "Coordinated by silence"),
                            ("refused", "Refused"),
                            ("withdrawn", "Withdrawn"),
                            ("out_of_service", "Out of service"),
                        ],
                        max_length=30,
                    ),
                ),
                ("reference", models.TextField(blank=True)),
                ("note", models.TextField(blank=True)),
                ("within_agreed", models.BooleanField(default=False)),
                ("imported", models.BooleanField(default=False)),
                ("at", models.DateTimeField()),
                ("recorded_at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Operator",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
            options={
                "ordering": ["party", "name"],
            },
        ),
        migrations.CreateModel(
            name="OperatorArrangement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True)),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField(null=True)),
                ("border_dbuv_m", models.FloatField()),
                ("inner_dbuv_m", models.FloatField()),
                ("edition", models.PositiveIntegerField(default=1)),
                ("terminated_on", models.DateField(null=True)),
                ("was_in_force", models.BooleanField(default=False)),
                ("review_on", models.DateField(db_index=True, null=True)),
                ("warn_on", models.DateField(db_index=True, null=True)),
                (
                    "document",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.document"
                    ),
                ),
            ],
            options={
                "ordering": ["-starts_on", "-pk"],
            },
        ),
        migrations.CreateModel(
            name="Consent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("given_on", models.DateField()),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
                (
                    "arrangement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="consents",
                        to="register.operatorarrangement",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="OperatorEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "arrangement",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="register.operatorarrangement",
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "letter",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.document",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="register.operator",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Participant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("low_mhz", models.FloatField()),
                ("high_mhz", models.FloatField()),
                (
                    "arrangement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="participants",
                        to="register.operatorarrangement",
                    ),
                ),
                (
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="participations",
                        to="register.operator",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Right",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("low_mhz", models.FloatField()),
                ("high_mhz", models.FloatField()),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField(null=True)),
                ("exclusive", models.BooleanField()),
                ("licence", models.CharField(blank=True, max_length=100)),
                ("warn_on", models.DateField(db_index=True, null=True)),
                (
                    "operator",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rights",
                        to="register.operator",
                    ),
                ),
            ],
            options={
                "ordering": ["low_mhz", "starts_on", "pk"],
            },
        ),
        migrations.CreateModel(
            name="StoredAssessment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField()),
                ("inputs", models.JSONField()),
                ("result", models.JSONField()),
                ("digest", models.CharField(max_length=32)),
                ("coordination", models.CharField(max_length=20)),
                ("pci", models.CharField(max_length=20)),
                ("margin_db", models.FloatField(null=True)),
                ("border_dbuv_m", models.FloatField(null=True)),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
                (
                    "pattern",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.storedpattern",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RegisteredCell",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("country", models.CharField(max_length=3)),
                ("ref", models.TextField()),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("not_required", "No coordination needed"),
                            ("needs_coordination", "Needs coordination"),
                            ("left_out", "Left out of the request"),
                            ("waiting", "Waiting"),
                            ("question", "Question open"),
                            ("agreed", "Agreed"),
                            ("agreed_with_conditions", "Agreed with conditions"),
                            ("coordinated_by_silence", "Coordinated by silence"),
                            ("refused", "Refused"),
                            ("withdrawn", "Withdrawn"),
                            ("out_of_service", "Out of service"),
                        ],
                        max_length=30,
                    ),
                ),
                ("reference", models.TextField(blank=True)),
                ("note", models.TextField(blank=True)),
                ("since", models.DateTimeField(null=True)),
                ("site", models.TextField(blank=True)),
                ("operator", models.TextField(blank=True)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("low_mhz", models.FloatField()),
                ("high_mhz", models.FloatField()),
                ("search_text", models.TextField(blank=True)),
                ("pcis", models.TextField(blank=True)),
                (
                    "agreed",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.historyentry",
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.storedassessment",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LapsedCell",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "arrangement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.operatorarrangement",
                    ),
                ),
                (
                    "assessment",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lapse",
                        to="register.storedassessment",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="historyentry",
            name="assessment",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="register.storedassessment"
            ),
        ),
        migrations.CreateModel(
            name="DraftCell",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                ("ref", models.TextField()),
                ("fingerprint", models.TextField()),
                ("warnings", models.JSONField(default=list)),
                ("added", models.BooleanField(default=False)),
                ("pci_reason", models.TextField(blank=True)),
                ("leave_out_reason", models.TextField(blank=True)),
                (
                    "fate",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("blocked", "Blocks sending"),
                            ("carried", "In the request"),
                            ("freed", "No request needed"),
                            ("left_out", "Left out"),
                            ("unchanged", "Not sent again"),
                        ],
                        max_length=10,
                    ),
                ),
                ("site", models.TextField(blank=True)),
                ("operator", models.TextField(blank=True)),
                (
                    "draft",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="cells",
                        to="register.draft",
                    ),
                ),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="register.storedassessment",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("keep_others", models.BooleanField(default=False)),
                ("own_only", models.BooleanField(default=False)),
                ("name", models.TextField()),
                ("data", models.BinaryField()),
                ("uploaded_at", models.DateTimeField()),
                (
                    "draft",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="register.draft",
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HeaderMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("operator", models.TextField()),
                ("columns", models.JSONField()),
                ("saved_at", models.DateTimeField()),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("party", "operator"), name="one_mapping_an_operator")
                ],
            },
        ),
        migrations.CreateModel(
            name="LibraryAntenna",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("key", models.TextField()),
                ("file_name", models.TextField()),
                ("original", models.BinaryField()),
                ("added_at", models.DateTimeField()),
                ("digest", models.CharField(max_length=64)),
                ("frequency_mhz", models.FloatField(null=True)),
                ("gain_dbi", models.FloatField(null=True)),
                (
                    "added_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="parties.party"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("party", "key"), name="one_antenna_a_name")],
            },
        ),
        migrations.AddConstraint(
            model_name="operator",
            constraint=models.UniqueConstraint(fields=("party", "name"), name="one_operator_a_name"),
        ),
        migrations.AddConstraint(
            model_name="consent",
            constraint=models.UniqueConstraint(fields=("arrangement", "party"), name="one_consent_a_party"),
        ),
        migrations.AddIndex(
            model_name="registeredcell",
            index=models.Index(fields=["party", "standing"], name="cells_by_standing"),
        ),
        migrations.AddConstraint(
            model_name="registeredcell",
            constraint=models.UniqueConstraint(fields=("party", "country", "ref"), name="one_cell_a_ref"),
        ),
        migrations.AddIndex(
            model_name="historyentry",
            index=models.Index(fields=["party", "ref", "country"], name="history_of_a_cell"),
        ),
        migrations.AddConstraint(
            model_name="draftcell",
            constraint=models.UniqueConstraint(fields=("draft", "ref"), name="one_draft_cell_a_ref"),
        ),
    ]
