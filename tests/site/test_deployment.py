"""The package as it is installed, far from the checkout, and the commands of docker/ as plain processes."""

import re
import secrets
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from coordination.site import demo
from tests.installation import Installation
from tests.processes import Process, free_port, wait_for
from tests.samples import DATA, ROOT
from tests.site.web import Visitor

DOCKERFILE = ROOT / "docker" / "Dockerfile"
COMPOSE = (ROOT / "docker" / "compose.yaml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The files that the Dockerfile copies."""
    folder = tmp_path_factory.mktemp("source")
    for line in re.findall(r"^COPY (?!--from)(.+) \S+$", DOCKERFILE.read_text(), re.MULTILINE):
        for name in line.split():
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    return folder


@pytest.fixture(scope="module")
def programs(tmp_path_factory, source):
    """The `bin` of a new environment with the wheel and only what it asks for."""
    folder = tmp_path_factory.mktemp("installed")
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, source)
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "--constraint", source / "constraints.txt", *folder.glob("*.whl"))
    return folder / "bin"


def try_as_a_new_user(programs, folder):
    with Installation(folder, python=programs / "python") as new:
        assert re.fullmatch(r"coordination \d.*\n", run(programs / "coordination", "--version", env=new.env))
        assert len(new.json("assess", DATA / "towns.csv", "--json")["cells"]) == 24
        visitor = Visitor(new.serve("--demo").url)
        visitor.sign_in("lva-admin", demo.PASSWORD)
        links = set(re.findall(r'(?:href|src)="(/[^"]*)"', visitor.get("/").text)) - {"/logout/"}
        assert {"/static/pages/site.css", "/requests/"} <= links
        for link in [*links, "/static/leaflet/leaflet.js"]:
            assert visitor.get(link).status_code == 200, link
        assert "Each word has one meaning" in visitor.get("/help/glossary").text
        visitor.post("/language/", language="et")
        assert "Läti" in visitor.get("/").text


@pytest.mark.servers
def test_wheel_works_outside_the_checkout(programs, tmp_path):
    try_as_a_new_user(programs, tmp_path)


@pytest.mark.servers
def test_install_from_a_git_url_works_outside_the_checkout(programs, source, tmp_path):
    shutil.copy(ROOT / ".gitignore", source)
    git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message=Test"]):
        run(*git, *words)
    run(programs / "pip", "uninstall", "--yes", "coordination")
    run(programs / "pip", "install", f"git+{source.as_uri()}")
    try_as_a_new_user(programs, tmp_path)


@pytest.mark.servers
def test_commands_of_the_compose_file_make_a_healthy_installation(programs, tmp_path, postgres, redis):
    port = str(free_port())
    given = {"SECRET_KEY": secrets.token_hex(32), "COORDINATION_URL": "https://coordination.example.org"}
    given["COORDINATION_SWEEP_SECONDS"] = "2"
    env = (
        SERVICES["web"]["environment"]
        | given
        | {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url}
    )

    def here(words):
        return [w.replace("8000", port).replace("0.0.0.0", "127.0.0.1").replace("$$", "$") for w in words]

    def passes_its_check(service):
        kind, *words = here(SERVICES[service]["healthcheck"]["test"])
        return not subprocess.run(words, shell=kind == "CMD-SHELL", capture_output=True, **options).returncode

    with Installation(tmp_path, python=programs / "python", **env) as server:
        server.env |= {"PATH": f"{programs}:{server.env['PATH']}", "no_proxy": "127.0.0.1"}
        options = {"env": server.env, "cwd": tmp_path}
        server.init("LVA")
        run(*SERVICES["migrate"]["command"], **options)
        for service in ("web", "worker", "beat"):
            assert not passes_its_check(service)
            command = here(SERVICES[service]["command"])
            server.processes.append(Process(command, tmp_path / f"{service}.log", **options))
            wait_for(lambda service=service: passes_its_check(service), f"a healthy {service}", seconds=150)
        assert Visitor(f"http://127.0.0.1:{port}").health()["healthy"]


def test_dockerfile_passes_its_linter_and_does_not_run_as_root():
    run(Path(sys.executable).with_name("hadolint"), DOCKERFILE)
    assert re.findall(r"^USER (\S+)", DOCKERFILE.read_text(), re.MULTILINE)[-1] not in ("0", "root")


def test_compose_file_has_no_default_secret_and_checks_every_lasting_service():
    assert set(SERVICES) == {"migrate", "web", "worker", "beat", "postgres", "redis"}
    assert set(re.findall(r"\$\{\w+(..)", COMPOSE)) == {":?"}
    assert not re.search(r"^\w+=.", (ROOT / "docker" / "env.example").read_text(), re.MULTILINE)
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["migrate"]
    assert [port for service in SERVICES.values() for port in service.get("ports", [])] == [
        "127.0.0.1:8000:8000"
    ]
