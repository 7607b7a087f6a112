"""Requests to us from a Party that is not hosted, from their mail to their rounds."""
