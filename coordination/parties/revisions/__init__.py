"""The Arrangement's dated versions, their revision and its cancellation (5.1, 5.2)."""
