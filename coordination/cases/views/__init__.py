"""The pages of requests, and those that every kind of case shares."""
