import io
import socket
import stat

import pytest
from django.core.management import CommandError, call_command, get_commands, load_command_class
from django.db.migrations.recorder import MigrationRecorder

from coordination.parties.models import Party, User
from coordination.site import cli
from tests.people import PASSWORD
from tests.processes import free_port
from tests.samples import DATA


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_command_line_and_manage_py_differ_only_in_the_maintainers_command():
    assert {name for name, app in get_commands().items() if app == "coordination.site"} == {
        *cli.COMMANDS,
        "messages",
        "migrate",
    }
    assert not any(load_command_class("coordination.site", name).needs_database for name in cli.STANDALONE)


@pytest.mark.parametrize("name", cli.COMMANDS)
def test_every_command_explains_itself(name, capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main([name, "--help"])
    usage = capsys.readouterr().out
    assert usage.startswith(f"usage: coordination {name}")
    assert "--pythonpath" not in usage


@pytest.mark.parametrize(
    "words",
    [
        "",
        "migrate",
        "init --host FIN",
        "init --address LVA",
        "adduser x",
        "serve --port 70000",
        "serve --dem",
    ],
)
def test_bad_usage_gives_status_2(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(words.split())
    assert capsys.readouterr().err.startswith("usage: coordination")


def test_assess_needs_no_home_and_no_settings(installation):
    installation.env |= {"DATABASE_URL": "nonsense", "EMAIL_URL": "nonsense"}
    assert len(installation.json("assess", DATA / "towns.csv", "--json")["cells"]) == 24
    assert "missing.csv" in installation.run("assess", "missing.csv", status=1).stderr
    assert not list(installation.folder.iterdir())


def test_nothing_is_created_before_a_good_init(installation):
    assert "coordination init" in installation.run("tick", status=1).stderr
    assert "--host" in installation.run("init", status=2).stderr
    assert "not an e-mail" in installation.run("init", "--host=LVA", "--address=LVA=x", status=1).stderr
    assert not installation.home.exists()


def test_data_and_key_are_the_owners_alone_and_survive_another_init(installation):
    installation.home.mkdir(0o755)
    installation.init("LVA")
    key = (installation.home / "secret-key").read_text()
    assert "coordination@est.example" in installation.run("init").stdout
    assert (installation.home / "secret-key").read_text() == key
    assert mode(installation.home) == 0o700
    assert {file.name: mode(file) for file in installation.home.iterdir()} == {
        "coordination.sqlite3": 0o600,
        "secret-key": 0o600,
    }


def test_home_that_cannot_be_made_is_named(installation):
    installation.home.write_text("a file")
    assert "COORDINATION_HOME" in installation.run("init", "--host=LVA", status=1).stderr


def test_file_that_is_no_database_is_named(installation):
    installation.home.mkdir()
    (installation.home / "coordination.sqlite3").write_text("not a database " * 100)
    assert "coordination.sqlite3 cannot be used" in installation.run("tick", status=1).stderr


def test_unreachable_database_is_named_without_its_password(installation):
    installation.env["DATABASE_URL"] = f"postgres://me:hunter2@127.0.0.1:{free_port()}/records"
    message = installation.run("tick", status=1).stderr
    assert "DATABASE_URL" in message
    assert "hunter2" not in message


def test_database_of_an_earlier_release_asks_for_init(lva):
    MigrationRecorder.Migration.objects.filter(app="sessions").delete()
    with pytest.raises(CommandError, match="Run `coordination init` to upgrade"):
        call_command("tick")


@pytest.mark.parametrize("command", ["tick", "init"])
def test_database_of_a_later_release_is_left_alone(lva, command):
    MigrationRecorder.Migration.objects.create(app="parties", name="9999_future")
    with pytest.raises(CommandError, match="later release"):
        call_command(command)


def test_init_takes_several_addresses_in_order(db):
    call_command("init", "--host=lva", "--address=LVA=b@lva.example", "--address=lva=a@lva.example")
    assert Party.objects.get(hosted=True).addresses == ["b@lva.example", "a@lva.example"]


def adduser(monkeypatch, name, party, password):
    monkeypatch.setattr("sys.stdin", io.StringIO(password))
    call_command("adduser", name, f"--party={party}", "--role=officer", "--password-stdin")


def test_password_from_a_pipe_loses_only_its_line_ending(lva, monkeypatch):
    adduser(monkeypatch, "liga", "LVA", f" {PASSWORD} \r\n")
    assert User.objects.get().check_password(f" {PASSWORD} ")


@pytest.mark.parametrize(
    ("name", "party", "password", "words"),
    [
        ("lva-officer", "LVA", PASSWORD, "taken"),
        ("a", "EST", PASSWORD, "not hosted"),
        ("a", "LVA", "", "short"),
    ],
)
def test_adduser_says_why_it_refuses(officer, monkeypatch, name, party, password, words):
    with pytest.raises(CommandError, match=words):
        adduser(monkeypatch, name, party, password)
    assert User.objects.count() == 1


def test_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(CommandError, match=f"port {port} .* in use"):
            call_command("serve", f"--port={port}")


def test_demo_never_runs_on_an_installations_settings(lva):
    with pytest.raises(CommandError, match="not the demo's settings"):
        call_command("serve", "--demo", "--port=0")
    assert Party.objects.count() == 2
