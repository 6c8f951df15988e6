import pytest

from crackfront.workflows.fcg.run import fcg


@pytest.fixture
def table(tmp_path):
    def write(header, *columns, name="record.csv"):
        rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
        (tmp_path / name).write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def run():
    """The job on a wide CCT under 100 MPa at R = 0, with these changes."""

    def job(specimen=None, test=None, **tables):
        sizes = {"type": "cct", "width": 10_000, "crack_length": 5, "thickness": 1} | (specimen or {})
        cycle = {"load": 100 * sizes["width"], "stress_ratio": 0} | (test or {})
        return fcg({"specimen": sizes, "test": cycle, **tables})

    return job
