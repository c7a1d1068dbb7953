import json
import os
from pathlib import Path

import pytest

from sklearn_gril import set_cache_limit
from sklearn_gril.datasets import _download


@pytest.fixture(autouse=True)
def no_real_downloads(monkeypatch, tmp_path_factory):
    """The downloader refuses a file URL, and opens no connection for it."""
    nowhere = tmp_path_factory.getbasetemp() / "nowhere"
    monkeypatch.setattr(_download, "_BASE_URL", nowhere.as_uri())


@pytest.fixture(autouse=True)
def nothing_remembered():
    limit = set_cache_limit(0)
    set_cache_limit(limit)
    yield
    set_cache_limit(limit)


@pytest.fixture(autouse=True)
def same_draws_in_any_order(request):
    """A module's `RNG` gives each test the same numbers, whichever ran before it."""
    bits = getattr(getattr(request.module, "RNG", None), "bit_generator", None)
    state = bits and bits.state
    yield
    if bits:
        bits.state = state


def _fail_if_skipped_in_ci(report):
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"CI must not skip tests: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped_in_ci((yield))


def _folder(variable, contents):
    if not os.environ.get(variable) or not Path(os.environ[variable]).is_dir():
        pytest.skip(f"set {variable} to the folder of {contents}")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def reference():
    folder = _folder("SKLEARN_GRIL_REFERENCE", "reference values")
    return lambda name: json.loads((folder / f"{name}.json").read_text())


@pytest.fixture(scope="session")
def formats():
    return _folder("SKLEARN_GRIL_FORMATS", "other programs' bifiltration files")


@pytest.fixture(scope="session")
def data_folder():
    """The folder above that of the TU zips."""
    return _folder("SKLEARN_GRIL_DATA", "TU zips").parent


@pytest.fixture(scope="session")
def tu_zip():
    folder = _folder("SKLEARN_GRIL_DATA", "TU zips")

    def find(name):
        if not (folder / f"{name}.zip").exists():
            pytest.skip(f"SKLEARN_GRIL_DATA has no {name}.zip")
        return folder / f"{name}.zip"

    return find
