from tests.requests.conftest import case, office  # noqa: F401
