"""Operators, their rights of use, and their arrangements (4.1)."""
