"""Everything that differs between installations comes from the environment; docs/deploying.md lists it."""

from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

from csp.constants import NONE, SELF, UNSAFE_INLINE
from django.conf import global_settings

from projects.api.settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from scheduler_site import data_folder, sign_on
from scheduler_site import environment as env
from scheduler_site.redis_url import RedisServer, redis_server

PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = data_folder.data_folder()
DEMO_SIGN_INS = DATA_DIR / "demo-sign-ins.txt"  # there only in a demo

DEBUG = env.setting("CREWPLAN_DEBUG", env.switch, False)
SECRET_KEY = env.setting("SECRET_KEY", str, "") or data_folder.secret_key(DATA_DIR)

# The address that people use. An https one means that a proxy is in front, and turns on all that goes with it.
DEFAULT_SITE_URL = "http://127.0.0.1:8000"
SITE_URL = env.setting("CREWPLAN_URL", env.site_url, DEFAULT_SITE_URL)
BEHIND_PROXY = SITE_URL.startswith("https://")
PROXIES = env.setting("CREWPLAN_PROXIES", env.networks, ())
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
if BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "style-src-attr": [UNSAFE_INLINE],  # charts place their bars with style attributes
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

INSTALLED_APPS = [
    "projects",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "csp",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "projects.views.starting.show_progress",
    "projects.access.AccessMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "scheduler_site.urls"
WSGI_APPLICATION = "scheduler_site.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside this package; a checkout has them beside it.
        "DIRS": [PACKAGE_DIR / "templates", PACKAGE_DIR.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
STATIC_URL = "/static/"
STORAGES = {**global_settings.STORAGES, "staticfiles": {"BACKEND": "scheduler_site.static_files.RememberingStorage"}}
WHITENOISE_USE_FINDERS = True  # served from where they are installed, so there is nothing to collect

DATABASES = {"default": data_folder.database(DATA_DIR, env.setting("DATABASE_URL", env.database_url, None))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATA_UPLOAD_MAX_MEMORY_SIZE = 64 * 2**20  # above the importer's own limit, which has the better message
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

LANGUAGE_CODE = "en-gb"
USE_I18N = False  # the pages are in English only, and looking for translations costs every date and link
TIME_ZONE = "UTC"

AUTH_USER_MODEL = "projects.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "projects.accounts.sessions.LoginBackend"]
SESSION_ENGINE = "projects.accounts.sessions"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
OIDC = sign_on.provider()
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # together, so that nobody can lock a colleague out
AXES_CLIENT_IP_CALLABLE = "scheduler_site.proxy.client_address"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_DISABLE_ACCESS_LOG = True

_mail = env.setting("EMAIL_URL", env.mail_url, env.mail_url("consolemail://"))
EMAIL_BACKEND = _mail["EMAIL_BACKEND"]
EMAIL_HOST = _mail["EMAIL_HOST"] or "localhost"
EMAIL_PORT = _mail["EMAIL_PORT"]
EMAIL_HOST_USER = _mail["EMAIL_HOST_USER"] or ""
EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_PASSWORD"] or ""
EMAIL_USE_TLS = _mail["EMAIL_USE_TLS"]
EMAIL_USE_SSL = _mail["EMAIL_USE_SSL"]
EMAIL_FILE_PATH = _mail["EMAIL_FILE_PATH"]
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.setting("EMAIL_FROM", str, "Crewplan <crewplan@localhost>")
MAIL_CHANGES = env.setting("CREWPLAN_MAIL_CHANGES", env.switch, True)

_redis = env.setting("REDIS_URL", redis_server, None)
BROKER_SOCKET = None if _redis else data_folder.broker_socket(DATA_DIR)  # where `serve` starts a broker of its own
REDIS = _redis or RedisServer(str(BROKER_SOCKET))
REDIS_URL = REDIS.url
CELERY_BROKER_URL = CELERY_RESULT_BACKEND = REDIS.celery_url
CELERY_BROKER_USE_SSL = CELERY_REDIS_BACKEND_USE_SSL = REDIS.tls
CELERY_IMPORTS = ["projects.tasks", "projects.notices.tasks"]

SEARCH_THREADS = env.setting("CREWPLAN_THREADS", env.between(1, 1024), None)
# A task that is silent for longer is taken to be lost.
RUN_PATIENCE = timedelta(seconds=env.setting("CREWPLAN_PATIENCE", env.between(2, 3600), 15))
NIGHTLY_AT = env.setting("CREWPLAN_NIGHTLY", env.time_of_day, None)
NIGHTLY_SECONDS = env.setting("CREWPLAN_NIGHTLY_SECONDS", env.between(1, 3600), 300)

LOG_LEVEL = env.setting("CREWPLAN_LOG_LEVEL", env.log_level, "WARNING")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        # These two warn with the address, which may hold the secret of a feed, an invitation or a client's page.
        "django.request": {"level": "ERROR"},
        "django.security.csrf": {"level": "ERROR"},
        "gunicorn.http.wsgi": {"level": "ERROR"},  # warns at every HEAD request that it drops the body
    },
}
