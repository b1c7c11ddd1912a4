import pytest

import contract


@pytest.fixture(scope="session")
def server():
    with contract.Server() as running:
        yield running
