import pytest

from crackfront.workflows.lcf.run import lcf


@pytest.fixture
def run(tmp_path):
    def reduce(table, **options):
        table.to_csv(tmp_path / "test.csv", index=False)
        return lcf(tmp_path / "test.csv", **options)

    return reduce
