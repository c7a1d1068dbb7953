"""Downloads, from servers that these tests start on loopback."""

import errno
import io
import socket
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from platformdirs.unix import Unix

from sklearn_gril.datasets import _download, fetch_tu_dataset

from .tu_files import TOY, assert_is_toy, write_zip

ZIP = write_zip(io.BytesIO()).getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        status, length, body = self.server.replies.pop(0)
        self.send_response(status)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def server(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.replies = [], [(200, len(ZIP), ZIP)]
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        monkeypatch.setattr(
            _download, "_BASE_URL", f"http://127.0.0.1:{server.server_port}"
        )
        yield server
        server.shutdown()
        thread.join()


def test_it_downloads_once_and_quietly(server, tmp_path, monkeypatch, capfd):
    home = tmp_path / "new" / "folder"
    assert_is_toy(fetch_tu_dataset("TOY", data_home=home))
    monkeypatch.setenv("SKLEARN_GRIL_DATA", str(home))
    graphs, y = fetch_tu_dataset("TOY", return_X_y=True)
    assert len(graphs) == len(y) == 3
    assert server.requests == ["/TOY.zip"]
    assert {p.name: p.read_bytes() for p in home.iterdir()} == {"TOY.zip": ZIP}
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("platform", "xdg", "folder"),
    [
        ("linux", "", ".cache"),
        ("linux", "xdg", "xdg"),
        ("darwin", "xdg", "Library/Caches"),
    ],
)
def test_the_default_home_is_the_users_cache(
    tmp_path, monkeypatch, platform, xdg, folder
):
    path = tmp_path / folder / "sklearn-gril" / "TOY.zip"
    path.parent.mkdir(parents=True)
    path.write_bytes(ZIP)
    monkeypatch.delenv("SKLEARN_GRIL_DATA", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", xdg and str(tmp_path / xdg))
    monkeypatch.setattr("platformdirs.PlatformDirs", Unix)
    monkeypatch.setattr(sys, "platform", platform)
    assert_is_toy(fetch_tu_dataset("TOY", download_if_missing=False))


@pytest.mark.slow
def test_the_downloader_is_imported_only_when_needed():
    script = "import sys, sklearn_gril; print({'pooch', 'requests'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"set()"


@pytest.mark.parametrize(
    "reply",
    [(404, 0, b""), (200, 6, b"<html>"), (200, 400, ZIP[:400]), (200, 999, ZIP[:400])],
    ids=["404", "html", "half a zip", "cut off"],
)
def test_a_failed_download_leaves_nothing(server, tmp_path, reply):
    server.replies.insert(0, reply)
    with pytest.raises(OSError, match=r"127\.0\.0\.1:\d+/TOY\.zip") as error:
        fetch_tu_dataset("TOY", data_home=tmp_path)
    assert f"by hand as {tmp_path / 'TOY.zip'}" in str(error.value)
    assert not list(tmp_path.iterdir())
    assert_is_toy(fetch_tu_dataset("TOY", data_home=tmp_path))


def test_no_connection(tmp_path, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        monkeypatch.setattr(_download, "_BASE_URL", url)
        with pytest.raises(OSError, match="by hand"):
            fetch_tu_dataset("TOY", data_home=tmp_path)
    assert not list(tmp_path.iterdir())


def test_download_if_missing(server, tmp_path):
    with pytest.raises(FileNotFoundError, match="TOY.zip"):
        fetch_tu_dataset("TOY", data_home=tmp_path, download_if_missing=False)
    assert not server.requests


@pytest.mark.parametrize("name", ["a/b", "..", "../TOY", "a..b", "a\\b", "", "a?b", 3])
def test_a_name_is_not_a_path(server, tmp_path, name):
    with pytest.raises(ValueError, match="not the name"):
        fetch_tu_dataset(name, data_home=tmp_path)
    assert not server.requests


def test_a_folder_that_cannot_be_written_is_blamed(server, tmp_path, monkeypatch):
    class Full(io.FileIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "file").touch()
    with pytest.raises(OSError, match="(?s)cache folder .*data_home") as error:
        fetch_tu_dataset("TOY", data_home=tmp_path / "file" / "folder")
    assert "letter case" not in str(error.value)
    with monkeypatch.context() as patch:
        patch.setattr("pooch.downloaders.open", Full, raising=False)
        with pytest.raises(OSError, match="cache folder .*No space left"):
            fetch_tu_dataset("TOY", data_home=tmp_path)
    assert list(tmp_path.iterdir()) == [tmp_path / "file"]


def test_a_temporal_set_stays_cached(server, tmp_path):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for part, text in (TOY | {"node_labels": "0, 0\n" * 4 + "0, 0, 39, 1"}).items():
            archive.writestr(f"TOY_{part}.txt", text)
    server.replies[:] = [(200, len(buffer.getvalue()), buffer.getvalue())]
    for _ in range(2):
        graphs = fetch_tu_dataset("TOY", data_home=tmp_path).data
        assert graphs[2].node_data["label"].tolist() == [0, 1]
    assert len(server.requests) == 1
