import pytest
from lsp_client import Client


@pytest.fixture(scope="session")
def client():
    with Client() as started:
        yield started
