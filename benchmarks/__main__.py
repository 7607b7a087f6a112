"""Every benchmark in turn, each in a process of its own. Other arguments go to benchmarks.radio."""

import subprocess
import sys

PARTS = [
    ["radio", *sys.argv[1:]],
    ["mending"],
    ["commands"],
    ["scale"],
    ["scale", "--postgres"],
    ["review"],
    ["workers", "--postgres"],
]

statuses = [
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *rest], check=False).returncode
    for name, *rest in PARTS
]
sys.exit(any(statuses))
