"""The files that a user drops on the web page, kept in a temporary folder until removed."""

import hashlib
import re
import tempfile
from pathlib import Path
from typing import IO, Literal, NamedTuple

from ..formats.files import is_text
from ..model import limits
from ..model.errors import InputError
from ..model.frame_options import ENDINGS

UPLOAD_BYTES = 2**30
FileKind = Literal["curve", "frames"]  # frames are a capture's LLRs, or the bits that were sent
FILE_KINDS: tuple[FileKind, ...] = ("curve", "frames")
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


class Upload(NamedTuple):
    """A dropped file. Equal files get equal keys, so an address that names one works anywhere."""

    key: str
    name: str  # as the user named the file, which is not safe to use as a path
    kind: FileKind
    path: Path


class Uploads:
    """The dropped files, in the order of their arrival."""

    def __init__(self) -> None:
        self._files: dict[str, Upload] = {}
        self._folder = tempfile.TemporaryDirectory(prefix="rsbounds-")

    def all(self) -> list[Upload]:
        """Return every dropped file."""
        return list(self._files.values())

    def get(self, key: str) -> Upload:
        """Return the dropped file that has this key."""
        if key not in self._files:
            raise InputError(f"the server has no file {key}: drop the file on the page again")
        return self._files[key]

    def add(self, name: str, stream: IO[bytes], kind: FileKind | None) -> Upload:
        """Keep a file. Without a `kind`, text and workbooks are curves, and the rest are frames."""
        ending = "".join(re.findall(r"\.[a-z0-9]{1,8}\Z", name.lower()))  # this can name the type
        digest = hashlib.sha256(name.encode())
        with tempfile.TemporaryDirectory(dir=self._folder.name) as arriving:
            with (partial := Path(arriving, "file")).open("wb") as copy:
                while block := stream.read(2**20):
                    digest.update(block)
                    copy.write(block)
            key = digest.hexdigest()[:12]
            path = partial.replace(Path(self._folder.name, key + ending))
        self._files[key] = Upload(key, name, kind or _kind_of(path), path)
        return self._files[key]

    def remove(self, key: str) -> None:
        """Delete a dropped file, if the file is still there."""
        if upload := self._files.pop(key, None):
            upload.path.unlink()

    def with_names(self, text: str) -> str:
        """Return a message with the user's name for each file in place of the temporary path."""
        for upload in self.all():
            text = text.replace(str(upload.path), upload.name)
        return text


def _kind_of(path: Path) -> FileKind:
    with path.open("rb") as stream:
        is_table = path.suffix in _TABLE_ENDINGS or (
            path.suffix not in ENDINGS and is_text(stream.read(4096))
        )
    fits = path.suffix in (".xlsx", ".xlsm") or path.stat().st_size <= limits.CURVE_BYTES
    return "curve" if is_table and fits else "frames"
