"""Settings, routes, the command line, the first page, and the sweep that calls each app in turn."""
