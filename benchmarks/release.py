"""Release 1.0.0 beside today's code: each runs in a process of its own, on one core."""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

RELEASE_COMMIT = "af8baa5"
ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Run:
    seconds: float  # processor time, start-up included
    peak_mb: float
    output: str


@dataclass(frozen=True)
class Version:
    root: Path

    def command(self, *arguments: object, env: Mapping[str, str] | None = None) -> Run:
        """`coordination ARGUMENTS`."""
        return self.python("-m", "coordination", *arguments, env=env)

    def python(self, *arguments: object, env: Mapping[str, str] | None = None) -> Run:
        """Runs Python with this version as `coordination`, and with no setting but those in `env`."""
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("COORDINATION_", "DJANGO_"))
        }
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            process = subprocess.Popen(
                [sys.executable, *map(str, arguments)],
                cwd=self.root,
                env={**inherited, "PYTHONPATH": str(self.root), **(env or {})},
                stdout=output,
                stderr=errors,
                preexec_fn=_keep_to_one_core,
            )
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            if process.returncode:
                sys.exit(f"{errors.read().decode()[-2000:]}\n{process.args!r} failed in {self.root}.")
            return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, output.read().decode())


@dataclass(frozen=True)
class Bench:
    """The two versions, and a folder for a job's files."""

    release: Version
    today: Version
    folder: Path
    scale: float = 1

    def sized(self, cells: int) -> int:
        return max(round(cells * self.scale), 1)


def set_up(folder: Path, scale: float = 1) -> Bench:
    """Unpacks the release from the history, and compiles both versions as installing them would."""
    archive = subprocess.run(
        ["git", "archive", RELEASE_COMMIT, "coordination", "templates"],
        cwd=ROOT,
        capture_output=True,
        check=False,
    )
    if archive.returncode:
        sys.exit(f"Commit {RELEASE_COMMIT} is not here. The benchmark needs a clone with its whole history.")
    release = folder / "release"
    release.mkdir()
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=release, check=True)
    for root in (release, ROOT):
        compileall.compile_dir(root / "coordination", quiet=1)
    return Bench(Version(release), Version(ROOT), folder, scale)


def _keep_to_one_core() -> None:
    """`assess` and NumPy then start no helpers."""
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, [cores[os.getpid() % len(cores)]])
