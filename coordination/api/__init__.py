"""The JSON API for a licensing system. It calls the services that the pages call."""
