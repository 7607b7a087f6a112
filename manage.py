#!/usr/bin/env python
"""The commands of `coordination`, beside Django's own."""

from coordination.site.cli import manage

if __name__ == "__main__":
    manage()
