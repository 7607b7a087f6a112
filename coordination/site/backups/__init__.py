"""Backups: every table in one file that moves between SQLite and PostgreSQL, and between releases."""
