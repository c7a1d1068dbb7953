"""Downloading TU data sets. The cache is a folder of their unchanged zips."""

import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from sklearn.utils import Bunch

from ._tu import load_tu_dataset

_BASE_URL = "https://www.chrsmrrs.com/graphkerneldatasets"
_TIMEOUT_SECONDS = 60


def fetch_tu_dataset(
    name: str,
    *,
    data_home: str | os.PathLike[str] | None = None,
    download_if_missing: bool = True,
    return_X_y: bool = False,
) -> Any:
    """Load a benchmark set of graphs from the TUDataset collection.

    The data set is downloaded the first time, and read from a local folder afterwards.

    Read more in the :doc:`User Guide </files>`.

    Parameters
    ----------
    name : str
        The data set's name, such as ``"MUTAG"``.
    data_home : path-like, default=None
        The folder in which ``NAME.zip`` is stored. By default it is
        ``$SKLEARN_GRIL_DATA``, or else ``sklearn-gril`` in the user's cache folder.
    download_if_missing : bool, default=True
        Whether to download a data set that is not in that folder. If False, a
        FileNotFoundError is raised instead.
    return_X_y : bool, default=False
        Whether to return ``(data, target)`` in place of a Bunch.

    Returns
    -------
    sklearn.utils.Bunch
        A dictionary with the graphs in ``data`` and their labels in ``target``.
        :func:`load_tu_dataset` describes all its entries.

    Raises
    ------
    OSError
        If the download fails. Nothing is cached then.
    """
    if (
        not isinstance(name, str)
        or not re.fullmatch(r"\w[\w.+-]*", name, re.ASCII)
        or ".." in name
    ):
        raise ValueError(
            f"{name!r} is not the name of a data set, such as 'MUTAG'. For a path, "
            "use load_tu_dataset."
        )
    path = Path(data_home or _default_home()).expanduser() / f"{name}.zip"
    url = f"{_BASE_URL}/{name}.zip"
    if path.exists():
        bunch = load_tu_dataset(path)
    elif download_if_missing:
        bunch = _download(url, path)
    else:
        raise FileNotFoundError(
            f"There is no {path}. Pass download_if_missing=True, or save {url} there."
        )
    return (bunch.data, bunch.target) if return_X_y else bunch


def _default_home() -> Path:
    from platformdirs import user_cache_path

    if home := os.environ.get("SKLEARN_GRIL_DATA"):
        return Path(home)
    if sys.platform == "darwin":  # platformdirs would follow $XDG_CACHE_HOME there
        return Path("~/Library/Caches/sklearn-gril")
    return user_cache_path("sklearn-gril", appauthor=False, opinion=False)


def _download(url: str, path: Path) -> Bunch:
    """The zip gets its name only once it has been read whole."""
    from pooch import HTTPDownloader
    from requests import RequestException

    # pooch.retrieve would log to the user, and keep whatever the server sent.
    download = HTTPDownloader(timeout=_TIMEOUT_SECONDS, chunk_size=2**16)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            partial = Path(folder) / path.name
            download(url, partial, None)
            bunch = load_tu_dataset(partial)
            partial.replace(path)
    except (RequestException, ValueError) as error:
        raise OSError(
            f"Could not get a data set from {url}: {error}\nCheck the name and its "
            f"letter case, try again, or save the file by hand as {path}."
        ) from error
    except OSError as error:
        raise OSError(
            f"Could not write to the cache folder {path.parent}: {error}\nMake room or "
            "allow writing there, or choose another by data_home or $SKLEARN_GRIL_DATA."
        ) from error
    return bunch
