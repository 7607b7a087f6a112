"""Judges the histories that release 1.0.0 stored by today's rules. Entries are added, and none is changed."""
