from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.arrangement.treaty import signed
from coordination.parties.fields import StatementField
from coordination.words import Country


class Party(models.Model):
    """An administration, either hosted on this installation or reached by e-mail."""

    code = models.CharField(primary_key=True, max_length=3)
    hosted = models.BooleanField(default=False)
    addresses = models.JSONField(default=list)  # a hosted Party's first is its sender
    domains = models.JSONField(default=list)  # mail from these also counts as the Party's
    itu_address_code = models.CharField(max_length=2, blank=True)
    itu_operating_agency = models.CharField(max_length=3, blank=True)
    largest_message_mb = models.FloatField(default=10)  # that its mail server takes, in millions of bytes
    codes_required = models.BooleanField(default=False)  # its users must give a one-time code to sign in
    sso_required = models.BooleanField(default=False, db_default=False)  # passwords do not sign in
    approval_required = models.BooleanField(default=False, db_default=False)  # of each request and reply

    def __str__(self) -> str:
        return str(self.as_fact())

    def __format__(self, case: str) -> str:
        return format(self.as_fact(), case)

    def as_fact(self) -> Country:
        return Country(self.country)

    @property
    def country(self) -> str:
        return signed().parties[self.code].country

    @property
    def administration(self) -> str:
        return signed().parties[self.code].administration

    def neighbour(self) -> "Party":
        return Party.objects.exclude(code=self.code).get()


class Stationery(models.Model):
    """What a Party's admin has set for its letters as PDF. `letterhead.of` gives it ready for use."""

    party = models.OneToOneField(Party, primary_key=True, on_delete=models.PROTECT, related_name="+")
    heading = models.TextField(blank=True)
    address = models.TextField(blank=True)
    logo = models.BinaryField(blank=True, default=b"")
    signatory = models.TextField(blank=True)
    signatory_title = models.TextField(blank=True)


class Role(models.TextChoices):
    """Each role may do all that those before it may."""

    VIEWER = "viewer", _("Viewer")
    OFFICER = "officer", _("Officer")
    ADMIN = "admin", _("Admin")


_ROLES = Role.values


class User(AbstractBaseUser):
    username = models.CharField(
        _("user name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField(_("full name"), max_length=150, blank=True)
    email = models.EmailField(_("e-mail address"), blank=True)
    party = models.ForeignKey(Party, on_delete=models.PROTECT, related_name="users")
    role = models.CharField(_("role"), max_length=10, choices=Role)
    is_active = models.BooleanField(_("may sign in"), default=True)
    language = models.CharField(max_length=2, blank=True, db_default="", default="")  # else the browser's
    link_mailed_at = models.DateTimeField(null=True, blank=True)  # for a forgotten password
    # Raised when the login is switched off or on. A session, token or link of an earlier one is dead.
    generation = models.PositiveIntegerField(default=0)

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return self.name or self.username

    def get_session_auth_hash(self) -> str:
        return super().get_session_auth_hash() + str(self.generation or "")

    def may(self, role: Role) -> bool:
        return _ROLES.index(self.role) >= _ROLES.index(role)

    @property
    def is_officer(self) -> bool:
        return self.may(Role.OFFICER)

    @property
    def is_admin(self) -> bool:
        return self.may(Role.ADMIN)


class Binding(models.Model):
    """The identity at an OpenID Connect provider that signs in as this user."""

    user = models.OneToOneField(User, primary_key=True, on_delete=models.PROTECT, related_name="binding")
    issuer = models.TextField()
    subject = models.TextField()
    at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="identity_has_one_user")]


class LogEntry(models.Model):
    """A login or a change to the settings. Entries are only ever added."""

    at = models.DateTimeField()
    # Without a Party it concerns the installation, and the admins of both see it.
    party = models.ForeignKey(Party, null=True, on_delete=models.PROTECT, related_name="+")
    user = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    text = StatementField()
