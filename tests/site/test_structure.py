"""Rules for the whole project that import-linter cannot see."""

import re
import tomllib
from pathlib import Path

from django.apps import apps
from django.urls import URLResolver, get_resolver

from coordination.parties.models import Role
from coordination.parties.visibility import RULES, readable
from tests.people import make_user

ROOT = Path(__file__).parents[2]

INTERNAL = "the installation's own bookkeeping"
# Never shown on their own. Each is internal, or is reached only from a row of the model named beside it.
NEVER_SHOWN = {
    "site.Heartbeat": INTERNAL,
    "site.DismissedStep": INTERNAL,
    "site.PendingUpgrade": INTERNAL,
    "api.SubmissionKey": INTERNAL,
    "applications.Part": "applications.Application",
    "applications.ReceivedList": "applications.Application",
    "applications.Told": INTERNAL,
    "requests.CalendarLink": "parties.User",
    "requests.RememberedReview": "requests.Request",
    "requests.ReviewRun": INTERNAL,
    "requests.Reply": "requests.RequestedCell",
    "requests.Amendment": "drafts.Draft",
    "requests.Doubt": "requests.Round",
    "revisions.StepLetter": "treaty.ProposalEvent",
    "drafts.Chunk": INTERNAL,
    "register.KnownAs": INTERNAL,
    "register.CellInDoubt": "register.RegisteredCell",
    "register.LapsedCell": INTERNAL,
    "register.RememberedCover": INTERNAL,
    "assessments.StoredPattern": "assessments.StoredAssessment",
    "operators.Participant": "operators.OperatorArrangement",
    "operators.Consent": "operators.OperatorArrangement",
    "cases.Responsibility": "cases.Case",
    "cases.Filing": "cases.Case",
    "cases.Unmatched": "mail.Incoming",
    "cases.LastSweep": INTERNAL,
    "cases.ReservedReference": INTERNAL,
    "cases.Setback": INTERNAL,
    "cases.SkippedNumbers": INTERNAL,
    "mail.OtherId": INTERNAL,
    "mail.Mailbox": INTERNAL,
    "mail.Folder": INTERNAL,
    "parties.Binding": "parties.User",
    "treaty.SignedPaper": "treaty.ProposalEvent",
}


# A whole quoted string that could be a route's name or a template's path.
QUOTED = re.compile(r"""["']([\w-]+:[\w-]+|[\w/]+\.(?:html|txt))["']""")
ROUTE_WITHOUT_NAMESPACE = re.compile(
    r"""(?:\{% url |\b(?:reverse|reverse_lazy|redirect)\(\s*)["']([\w-]+)["']"""
)
LOADED = re.compile(r"\{% load ([\w ]+?) %\}")


def our_models():
    return {
        each._meta.label: each for each in apps.get_models() if each.__module__.startswith("coordination.")
    }


def test_every_model_has_a_rule_of_who_may_read_it_or_is_never_shown():
    assert sorted(our_models().keys() - RULES.keys() - NEVER_SHOWN.keys()) == []
    assert sorted((RULES.keys() | NEVER_SHOWN.keys()) - our_models().keys()) == []
    assert sorted(RULES.keys() & NEVER_SHOWN.keys()) == []
    assert set(NEVER_SHOWN.values()) <= {INTERNAL, *RULES}


def test_every_rule_is_a_query_that_runs(lva):
    user = make_user(lva, Role.VIEWER)
    with_rows = {label for label in RULES if readable(user, our_models()[label]).exists()}
    assert with_rows - {"parties.LogEntry"} == {"parties.Party", "parties.User"}


def layers():
    """The packages, highest first."""
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    return next(each["layers"] for each in contracts if each.get("containers") == ["coordination"])


def routes(patterns, namespace=""):
    """Each route's name, with the package of its view."""
    for entry in patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, f"{entry.namespace}:" if entry.namespace else namespace)
        elif entry.name and entry.callback.__module__.startswith("coordination."):
            yield namespace + entry.name, entry.callback.__module__.split(".")[1]


def owners():
    """The package of each route, template and tag library. base.html, the frame of every page, has none."""
    templates = [file.relative_to(ROOT / "templates") for file in ROOT.glob("templates/*/**/*.*")]
    libraries = ROOT.glob("coordination/*/templatetags/*.py")
    return (
        dict(routes(get_resolver().url_patterns))
        | {file.as_posix(): file.parts[0] for file in templates}
        | {f"load {file.stem}": file.parts[-3] for file in libraries}
    )


def names_in(text):
    loaded = [f"load {name}" for names in LOADED.findall(text) for name in names.split()]
    return {*QUOTED.findall(text), *ROUTE_WITHOUT_NAMESPACE.findall(text), *loaded}


def test_no_package_names_a_route_or_a_template_of_one_above_it():
    order, owner = layers(), owners()
    assert (owner["today"], owner["mail:outbox"], owner["pages/form.html"]) == ("site", "mail", "pages")
    upward = [
        f"{file.relative_to(ROOT)}: {name}"
        for rank, package in enumerate(order)
        for file in (*ROOT.glob(f"coordination/{package}/**/*.py"), *ROOT.glob(f"templates/{package}/**/*.*"))
        for name in sorted(names_in(file.read_text()))
        if owner.get(name) in order[:rank]
    ]
    assert sorted(set(upward)) == []


def test_every_folder_of_templates_is_a_package():
    assert {folder.name for folder in (ROOT / "templates").iterdir() if folder.is_dir()} <= set(layers())
