"""Finding a TU data set's files in a folder or a zip, without writing anything."""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath

from .._utils import limits
from ._tables import Table

_EDGES = "_a.txt"
_INDICATOR = "_graph_indicator.txt"


class Files:
    """The files NAME_part.txt of the one data set among `readers`, in any case."""

    def __init__(self, source: Path, readers: dict[str, Callable[[], bytes]]) -> None:
        self._source = source
        self._files: dict[str, tuple[str, Callable[[], bytes]]] = {}
        for name, read in readers.items():
            path = PurePosixPath(name.replace("\\", "/"))
            if "__MACOSX" not in path.parts and not path.name.startswith("._"):
                self._files[str(path).lower()] = (str(path), read)
        self._prefix = self._find_prefix()
        self.name = self._prefix.rpartition("/")[2]

    def _find_prefix(self) -> str:
        found = {
            key[: -len(suffix)]: name[: -len(suffix)]
            for suffix in (_INDICATOR, _EDGES)
            for key, (name, _) in self._files.items()
            if key.endswith(suffix)
        }
        if not found:
            raise ValueError(
                f"{self._source} holds no TU data set: it has no NAME_A.txt and no "
                "NAME_graph_indicator.txt."
            )
        depth = min(key.count("/") for key in found)
        nearest = sorted(name for name in found.values() if name.count("/") == depth)
        if len(nearest) > 1:
            raise ValueError(
                f"{self._source} holds several data sets: {', '.join(nearest)}. Give "
                "a folder or zip with only one."
            )
        return nearest[0]

    def optional(self, part: str) -> Table | None:
        entry = self._files.get(f"{self._prefix}_{part}.txt".lower())
        if entry is None:
            return None
        name, read = entry
        return Table(f"{self._source}/{name}", read(), part)

    def required(self, part: str) -> Table:
        table = self.optional(part)
        if table is None:
            raise ValueError(
                f"{self._source} lacks the file {self._prefix}_{part}.txt."
            )
        return table


@contextmanager
def open_files(source: Path) -> Iterator[Files]:
    if source.is_dir():
        # PyTorch Geometric nests a data set as NAME/raw.
        paths = [p for depth in range(3) for p in source.glob("*/" * depth + "*")]
        yield Files(
            source,
            {str(p.relative_to(source)): p.read_bytes for p in paths if p.is_file()},
        )
        return
    if not source.exists():
        raise FileNotFoundError(f"There is no folder or zip at {source}.")
    with source.open("rb") as file:
        with _blame_zip(source):
            archive = zipfile.ZipFile(file)
        members = archive.infolist()
        # zipfile never reads past the size that a member declares.
        size = sum(member.file_size for member in members)
        if size > limits.UNPACKED_BYTES:
            raise ValueError(
                f"{source} unpacks to {size:,} bytes, and the limit is "
                f"{limits.UNPACKED_BYTES:,}. If you trust it, unzip it and load the "
                "folder."
            )
        yield Files(
            source, {m.filename: partial(_read, source, archive, m) for m in members}
        )


def _read(source: Path, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with _blame_zip(source), archive.open(member) as stream:
        # Without a size, zipfile inflates a gigabyte before it looks at the limit.
        return stream.read(member.file_size + 1)


@contextmanager
def _blame_zip(source: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # each decompressor has its own, and a bad offset others
        raise ValueError(
            f"{source} is not a readable zip ({error}). Give the data set's folder, "
            "or a whole copy of its zip."
        ) from error
