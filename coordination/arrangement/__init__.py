"""The Arrangement as data, and what follows from it. No Django, and `now` is always an argument."""
