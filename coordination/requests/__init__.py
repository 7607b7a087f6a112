"""Requests for coordination: their rounds, replies, deadlines and holds."""
