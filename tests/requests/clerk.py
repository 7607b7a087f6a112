"""An officer's steps through the pages, run as a process inside one installation of a test."""

import os
import re
import sys

import django


def send(client, url, form):
    preview = client.post(url, form)
    digest = re.search(r'name="previewed" value="(\w+)"', preview.text)[1]
    assert client.post(url, form | {"send": "", "previewed": digest}).status_code == 302


def answer(client, case, *decisions):
    form = {"seen": case.edition}
    for ref, outcome, text in (each.split(":") for each in decisions):
        key = case.cells().get(ref=ref).pk
        form |= {f"outcome_{key}": outcome, f"text_{key}": text}
    send(client, f"{case.get_absolute_url()}answer/", form)


def confirm(client, case):
    """Posts the reply form exactly as the other installation's attachment has filled it in."""
    url = f"{case.get_absolute_url()}reply/?message={case.filings.get(meaning='unclassified').message_id}"
    form = {each.name: each.value() for each in client.get(url).context["form"] if each.value() is not None}
    for name in [name for name in form if name.startswith("limits")]:
        form |= {name.replace("limits", limit): text for limit, text in form.pop(name).items()}
    assert client.post(url, form).status_code == 302


def amend(client, case, ref, eirp_dbw):
    from dataclasses import replace

    from django.utils import timezone

    from coordination.drafts.services import replace_cell

    requested = case.cells().get(ref=ref)
    client.post(f"{case.get_absolute_url()}amend/", {"seen": case.edition, "cells": [requested.pk]})
    draft = case.amendments.get().draft
    replace_cell(
        draft, ref, replace(requested.submitted.cell, eirp_dbw=float(eirp_dbw)), by=None, now=timezone.now()
    )
    send(client, f"/drafts/{draft.pk}/send/", {"note": "We have lowered the power."})


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "coordination.site.settings"
    django.setup()
    from django.test import Client
    from django.test.utils import setup_test_environment

    from coordination.parties.models import User
    from coordination.requests.models import Request

    setup_test_environment()
    signed_in = Client()
    signed_in.force_login(User.objects.get(), backend="django.contrib.auth.backends.ModelBackend")
    step, *arguments = sys.argv[1:]
    {"answer": answer, "confirm": confirm, "amend": amend}[step](signed_in, Request.objects.get(), *arguments)
