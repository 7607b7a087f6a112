from typing import Any

from coordination.site import command
from coordination.site.translations import catalogues, checks


class Command(command.Command):
    help = "For maintainers: bring the catalogues up to date with the source, and compile them."
    needs_database = False

    def handle(self, **options: Any) -> None:
        for language in catalogues.LANGUAGES:
            catalogue = catalogues.renewed(language)
            catalogues.save(catalogue, catalogues.shipped(language))
            for entry in catalogue:
                if fault := checks.fault(entry, language):
                    self.warn(f"{language}, “{entry.msgid}”: {fault}")
