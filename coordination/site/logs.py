from logging import LogRecord


def hide_secret_paths(record: LogRecord) -> bool:
    """A route that needs no login may hold its secret in its path, so the log gets the pattern instead."""
    request = getattr(record, "request", None)
    match = getattr(request, "resolver_match", None)
    rule = getattr(match.func, "rule", None) if match else None
    if request and match and rule and rule.read is None and isinstance(record.args, tuple):
        record.args = tuple(f"/{match.route}" if arg == request.path else arg for arg in record.args)
    return True
