import pytest

from tests.lotline.sources.plant import opened


@pytest.fixture
def work(tmp_path):
    return opened(tmp_path)
