from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("register", "0005_cautions_of_a_draft")]

    operations = [
        migrations.AddField(model_name="draftfile", name="mapping", field=models.JSONField(default=dict)),
        migrations.AddField(model_name="draftfile", name="stated", field=models.JSONField(default=dict)),
    ]
