import pytest

import gsp_fast as gsp


@pytest.fixture
def save(tmp_path):
    def save(content, name="jobs.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def read(save):
    return lambda content, name="jobs.csv", **settings: gsp.read(save(content, name), **settings)


@pytest.fixture
def cover(read, save):
    def cover(tasks, demand, **settings):
        return read(tasks, "shifts.csv", demand=save(demand, "demand.csv"), **settings)

    return cover
