"""Requests, their rounds, replies and deadlines, and the timeline that every case has."""
