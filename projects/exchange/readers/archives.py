"""Zip files, read in memory. Nothing is ever unpacked to disk."""

import io
import posixpath
import re
import stat
import zipfile

from projects.exchange import limits
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted


class Archive:
    def __init__(self, data: bytes) -> None:
        limits.check_count(data.count(b"PK\x01\x02"), limits.MAX_ARCHIVE_FILES, "files in it")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except Exception as error:  # zipfile lets many kinds through from a damaged directory
            raise Refused("The file starts like a zip or XLSX file, but is damaged or cut short.") from error
        self._members: dict[str, zipfile.ZipInfo] = {}
        for member in self._zip.infolist():
            path = _inside(member.filename)
            if stat.S_ISLNK(member.external_attr >> 16):
                raise Refused(f"{quoted(path)} in the archive is a link to another file.")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # Python unpacks the other methods with no bound on memory.
                raise Refused(f"{quoted(path)} is packed by an unusual method. Zip it again with default settings.")
            if member.file_size and not re.search(r"(^|/)(__MACOSX/|\.)", path):
                self._members[path] = member
        if sum(member.file_size for member in self._zip.infolist()) > limits.MAX_UNPACKED_BYTES:
            raise Refused(f"The archive swells to over {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB unpacked.")

    @property
    def paths(self) -> list[str]:
        return list(self._members)

    def read(self, path: str, most: int | None = None) -> bytes:
        member = self._members.get(_inside(path))
        if member is None:
            raise Refused(f"The archive has no file {quoted(path)}.")
        if most is None:
            limits.check_size(member.file_size, self.read(path, limits.HEAD))
        try:
            with self._zip.open(member) as file:
                return file.read(most or member.file_size)
        except Exception as error:
            raise Refused(f"{quoted(path)} in the archive is damaged or has a password.") from error


def _inside(name: str) -> str:
    path = posixpath.normpath(name.replace("\\", "/"))
    if re.match(r"/|\.\.(/|$)|[A-Za-z]:", path):
        raise Refused(f"{quoted(name)} reaches outside the archive's folder.")
    return path
