"""Settings, all from the environment."""

from importlib.util import find_spec
from pathlib import Path

import environ
import platformdirs

from coordination.arrangement.treaty import signed

env = environ.Env()
PACKAGE = Path(__file__).resolve().parent.parent

HOME = Path(env.str("COORDINATION_HOME", "") or platformdirs.user_data_dir("coordination"))
REDIS_URL = env.str("REDIS_URL", "")
EMAIL_URL = env.str("EMAIL_URL", "")
IMAP_URL = env.str("IMAP_URL", "")
BASE_URL = env.str("COORDINATION_URL", "").rstrip("/")
TERRAIN = env.str("COORDINATION_TERRAIN", "")
MAP_TILES = env.str("COORDINATION_MAP_TILES", "")
MAP_TILES_CREDIT = env.str("COORDINATION_MAP_TILES_CREDIT", "")

SECRET_KEY = env.str("SECRET_KEY")
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]

DATABASES = {"default": env.db_url_config(env.str("DATABASE_URL", f"sqlite:///{HOME}/coordination.sqlite3"))}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Without these, concurrent writers fail with "database is locked".
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "coordination.site",
    "coordination.interference",
    "coordination.cases",
    "coordination.mail",
    "coordination.register",
    "coordination.parties",
    "coordination.pages",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "coordination.parties.access.AccessMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "coordination.site.urls"

AUTH_USER_MODEL = "parties.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "parties:login"
LOGIN_REDIRECT_URL = "today"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # The wheel holds the templates inside the package, a checkout beside it.
        "DIRS": [next(p for p in (PACKAGE / "templates", PACKAGE.parent / "templates") if p.is_dir())],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "coordination.site.navigation.navigation",
            ],
        },
    }
]
FORM_RENDERER = "coordination.pages.forms.Renderer"

STATIC_URL = "static/"
# Only Leaflet's files are used: django-leaflet as an app would need GDAL.
_leaflet = find_spec("leaflet")
STATICFILES_DIRS = [Path(_leaflet.origin).parent / "static"] if _leaflet and _leaflet.origin else []
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
FORMAT_MODULE_PATH = "coordination.pages.locale_formats"
TIME_ZONE = signed().periods.timezone
