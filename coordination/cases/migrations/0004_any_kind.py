from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("cases", "0003_edition")]

    operations = [migrations.AlterField("case", "kind", models.CharField(max_length=20))]
