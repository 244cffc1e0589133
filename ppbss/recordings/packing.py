"""The members of zip and tar archives. Nothing is ever extracted to disk."""

import struct
import tarfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO

from ppbss.recordings.limits import check_unpacking
from ppbss.recordings.mapping import PIECE_BYTES, Content

# A member's name, and the function that gives its content.
Members = dict[str, Callable[[], Content]]


def archive_members(path: Path) -> Members:
    """List the files in a zip archive, or in a tar archive that may be compressed."""
    if not path.name.lower().endswith(".zip"):
        return _tar_members(path)
    with zipfile.ZipFile(path) as archive:
        packed = [info for info in archive.infolist() if info.compress_type != zipfile.ZIP_STORED]
        check_unpacking(sum(info.file_size for info in packed), path.stat().st_size)
        return {name: partial(zip_member, path, name) for name in archive.namelist()}


def zip_member(path: Path, name: str) -> Content:
    """Unpack a compressed member, or find a plain one in the file. Either way, check its CRC."""
    with zipfile.ZipFile(path) as archive, archive.open(name) as member:
        info = archive.getinfo(name)
        if info.compress_type != zipfile.ZIP_STORED:
            check_unpacking(info.file_size, info.compress_size)
            return _unpack(member)
        while member.read(PIECE_BYTES):
            pass
    with path.open("rb") as file:
        file.seek(info.header_offset)
        # The member's own header ends with the lengths of two fields that come before its data.
        lengths = struct.unpack("<26x2H", file.read(30))
        return Content(path, file.tell() + sum(lengths), info.file_size)


def _tar_members(path: Path) -> Members:
    members: Members = {}
    with path.open("rb") as file, tarfile.open(fileobj=file) as archive:
        is_plain = archive.fileobj is file
        unpacked = 0
        for info in archive:
            if not info.isfile():
                continue
            if is_plain and not info.issparse():
                members[info.name] = partial(Content, path, info.offset_data, info.size)
                continue
            unpacked += info.size
            check_unpacking(unpacked, path.stat().st_size)
            content = _unpack(archive.extractfile(info))  # type: ignore[arg-type]
            members[info.name] = partial(Content, content.holder, 0, content.size)
        archive.fileobj.read(PIECE_BYTES)  # The compressor's checksum comes last.
    return members


def _unpack(member: IO[bytes]) -> Content:
    unpacked = bytearray()
    while piece := member.read(PIECE_BYTES):
        unpacked += piece
    return Content(unpacked, 0, len(unpacked))
