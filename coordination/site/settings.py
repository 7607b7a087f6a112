"""Settings, all from the environment. Reading them writes nothing.

docs/administrators/install.md lists the variables.
"""

from datetime import timedelta
from pathlib import Path

from django.utils.functional import lazy
from django.utils.translation import gettext_lazy

from coordination.arrangement.treaty import signed
from coordination.formats.limits import MEGABYTE
from coordination.mail.servers import parse_imap, parse_smtp
from coordination.site import data_folder, logs
from coordination.site import environment as env

PACKAGE = Path(__file__).resolve().parent.parent

DEMO = env.is_demo()
HOME = env.home()
REDIS_URL = env.redis_url()
EMAIL_URL = env.mail_server("EMAIL_URL", parse_smtp)
IMAP_URL = env.mail_server("IMAP_URL", parse_imap)
OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET = env.openid_provider()
TERRAIN = env.folder("COORDINATION_TERRAIN")
MAP_TILES = env.text("COORDINATION_MAP_TILES")
MAP_TILES_CREDIT = env.text("COORDINATION_MAP_TILES_CREDIT")
SWEEP_INTERVAL_S = env.whole_number("COORDINATION_SWEEP_SECONDS", 60)
SECRET_KEY = env.secret_key() or lazy(data_folder.secret_key, str)(HOME)

DATABASES = {"default": env.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

_public = env.public_address()
BASE_URL = f"{_public.scheme}://{_public.netloc.lower()}" if _public else ""
PROXY = env.proxy()
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *([_public.hostname] if _public else [])]
CSRF_TRUSTED_ORIGINS = [BASE_URL] if BASE_URL else []
if BASE_URL.startswith("https:"):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_REDIRECT_EXEMPT = ["^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600

INSTALLED_APPS = [
    "coordination.site",
    "coordination.api",
    "coordination.interference",
    "coordination.applications",
    "coordination.requests",
    "coordination.revisions",
    "coordination.workbench",
    "coordination.drafts",
    "coordination.register",
    "coordination.maps",
    "coordination.assessments",
    "coordination.operators",
    "coordination.cases",
    "coordination.mail",
    "coordination.treaty",
    "coordination.parties",
    "coordination.pages",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
]
# By the name that a case stores. A message is offered to the kinds in this order.
CASE_KINDS = {
    "request": "coordination.requests.kind.REQUESTS",
    "complaint": "coordination.interference.kind.COMPLAINTS",
    "application": "coordination.applications.kind.APPLICATIONS",
}
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "coordination.parties.views.language.LanguageMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "coordination.site.guards.GuardMiddleware",
    "coordination.parties.access.AccessMiddleware",
    "coordination.parties.views.single_sign_on.ProviderRequiredMiddleware",
    "coordination.parties.views.account.CodesRequiredMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "coordination.site.urls"

AUTH_USER_MODEL = "parties.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "parties:login"
LOGIN_REDIRECT_URL = "today"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
_validators = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_validators}.MinimumLengthValidator", "OPTIONS": {"min_length": 8}},
    {"NAME": f"{_validators}.CommonPasswordValidator"},
    {"NAME": f"{_validators}.NumericPasswordValidator"},
]

# A name is locked at one address. Locking the name everywhere would let a stranger shut an officer out
# on a last day, and locking the address would shut out a whole office for one colleague's typing.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "coordination.parties.accounts.lockout_name"
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address"]  # left out of the form that it stores
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True  # parties.audit keeps the log
AXES_ENABLE_ADMIN = False
AXES_LOCKOUT_CALLABLE = "coordination.parties.views.login.locked_out"

OTP_TOTP_ISSUER = "Coordination"
SESSION_COOKIE_AGE = env.whole_number("COORDINATION_SESSION_HOURS", 10) * 3600
PASSWORD_RESET_TIMEOUT = 24 * 3600

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:", *env.map_tile_source()],
        "font-src": ["'self'"],
        "connect-src": ["'self'"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

MAX_REQUEST_BYTES = 64 * MEGABYTE  # each form has a lower limit of its own for its files
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * MEGABYTE
DATA_UPLOAD_MAX_NUMBER_FIELDS = 200_000  # a reply has a few fields for each cell

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # The wheel holds the templates inside the package, a checkout beside it.
        "DIRS": [next(p for p in (PACKAGE / "templates", PACKAGE.parent / "templates") if p.is_dir())],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "coordination.pages.templatetags.links",
                "coordination.pages.templatetags.words",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "coordination.site.navigation.navigation",
                "coordination.site.health.banners",
                "coordination.site.demo_folder.logins",
            ],
        },
    }
]
FORM_RENDERER = "coordination.pages.forms.Renderer"

STATIC_URL = "static/"
STATICFILES_DIRS = [
    env.package_folder("leaflet") / "static",  # only its files: django-leaflet as an app would need GDAL
    ("fonts", env.package_folder("font_source_sans_pro") / "files"),
]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("lv", "Latviešu"), ("et", "Eesti")]
LOCALE_PATHS = [HOME / "locale", PACKAGE / "locale"]  # an administration's corrections come first
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
FORMAT_MODULE_PATH = "coordination.pages.locale_formats"
TIME_ZONE = signed().periods.timezone

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "line": {
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
            "datefmt": "%Y-%m-%dT%H:%M:%S%z",
        }
    },
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "line", "filters": [logs.hide_secret_paths]}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "coordination": {"level": env.log_level()},
        "django": {"level": "WARNING"},
        "axes": {"level": "ERROR"},  # it would log a password that was typed as a name
        "waitress.queue": {"level": "ERROR"},  # it warns whenever a request waits for a thread
    },
}

# What a cell's page calls its link back to a page of each package.
BACK_LINKS = {
    "drafts": gettext_lazy("Back to the draft"),
    "requests": gettext_lazy("Back to the request"),
    "register": gettext_lazy("Back to the register"),
    "interference": gettext_lazy("Back to the complaint"),
    "operators": gettext_lazy("Back to the operators"),
    "revisions": gettext_lazy("Back to the Arrangement"),
}

# Where a lower package links to a page of a higher one, which it may not name.
PAGES_ABOVE = {
    "assessment": "workbench:assessment",
    "send_draft": "requests:submit",
    "take_many_out_of_service": "requests:many_out_of_service",
    "take_out_of_service": "requests:out_of_service",
}

# Parts of such pages that a higher package draws, by their purpose.
PANELS_ABOVE = {
    "applications_of_draft": "coordination.applications.views.panels.of_draft",
    "applications_of_request": "coordination.applications.views.panels.of_request",
}
