from django.conf import settings


def link(path: str) -> str:
    """A page's address for a mail or a calendar, or nothing where the installation does not know its own."""
    return f"{settings.BASE_URL}{path}" if settings.BASE_URL else ""
