from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("mail", "0003_release_1_1")]

    operations = [migrations.AddField("incoming", "by_hand", models.BooleanField(default=False))]
