import pytest

from tests.web.world import World


@pytest.fixture
def world(tmp_path):
    """A house with two organisers, and a draft auction with lots A, B, C and bidders ann, bob."""
    with World(tmp_path) as made:
        yield made.populate()


@pytest.fixture
def opened(world):
    world.open()
    return world
