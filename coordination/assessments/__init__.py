"""Stored results, the antenna library, and what a check rests on."""
