"""The clock of item 3.2: day 0, the reminder, holds and coordination by silence."""
