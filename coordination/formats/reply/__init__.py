"""A reply to a request: the file that travels with it, and the limits of its conditions."""
