"""The outbox and the inbox. Knows nothing of cases."""
