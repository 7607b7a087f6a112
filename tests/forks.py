"""Runs a command in a process that is forked from one which has already imported the libraries.

Importing them takes longer than most commands do. Settings, apps and models are still loaded by each command.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import time_machine

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(["tests.libraries", __name__])


def run(module, args, *, env, cwd, input, timeout, at=None):
    """As `subprocess.run` of `python -m module`, with the wall clock started at the timestamp `at`."""
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("stdin", "stdout", "stderr")]
        streams[0].write_bytes(input.encode() if isinstance(input, str) else input)
        process = _context.Process(target=_as_main, args=(module, args, env, cwd, streams, at))
        process.start()
        process.join(timeout)
        if process.exitcode is None:
            process.kill()
            raise subprocess.TimeoutExpired(args, timeout)
        return subprocess.CompletedProcess(args, process.exitcode, *(out.read_text() for out in streams[1:]))


def _as_main(module, args, env, cwd, streams, at):
    os.environ.clear()
    os.environ.update(env)
    time.tzset()
    os.chdir(cwd)
    for number, (name, path) in enumerate(zip(("stdin", "stdout", "stderr"), streams, strict=True)):
        os.dup2(os.open(path, os.O_RDWR | os.O_CREAT), number)
        setattr(sys, name, os.fdopen(number, "w" if number else "r", closefd=False))
    if at is not None:
        time_machine.travel(at).start()
    sys.argv = [module, *args]
    runpy.run_module(module, run_name="__main__", alter_sys=True)
