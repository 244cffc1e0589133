"""Writing a folder's files aside, and moving them in only when all are complete."""

import errno
import os
import shutil
import socket
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PREFIX = ".ppbss-partial-"
# One of these files marks a folder as a result, so it is removed first and moved in last.
INDEX_FILES = ("config.yaml", "report.json", "settings.yaml")
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def check_folder(
    folder: Path, protected: Iterable[str] = (), why: str = "", option: str = "out"
) -> None:
    """Refuse, before any work, a folder that cannot be written or that holds a `protected` file.

    `why` ends the sentence "the folder holds NAME ...", and `option` is what named the folder.
    """
    nearest = next(path for path in (folder, *folder.parents) if os.path.exists(path))  # noqa: PTH110
    if not nearest.is_dir():
        raise ValueError(f"{nearest} is a file, but {option} needs a folder")
    try:  # Permissions alone would miss a read-only disk, or a name that is too long.
        with tempfile.TemporaryDirectory(prefix=PREFIX, dir=nearest) as trial:
            names = [name for name in folder.relative_to(nearest).parts if name != ".."]
            Path(trial, *names).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OSError(f"cannot write to {folder}: {error.strerror}") from error
    if present := [name for name in protected if (folder / name).exists()]:
        raise ValueError(f"{folder} holds {', '.join(present)} {why}; choose another {option}")


@contextmanager
def staged(folder: Path, stale: Iterable[str | Path] = ()) -> Iterator[Path]:
    """An empty folder whose files, at any depth, move into `folder` when the block ends.

    `stale` names files of an earlier result, relative to `folder`, that go even if nothing
    replaces them. Other files in `folder` stay.

    After an error `folder` is as it was. Old and new files never stand side by side, even
    after `kill -9`.
    """
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    work = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(folder)
        # Inside `folder`, since a rename cannot cross file systems.
        work = Path(tempfile.mkdtemp(prefix=f"{_host_prefix()}{os.getpid()}-", dir=folder))
        (work / "new").mkdir()
        yield work / "new"
        _move_in(work, folder, [Path(name) for name in stale])
    except OSError as error:
        if work is None or error.errno in NO_ROOM or PREFIX in str(error):
            cause = os.strerror(error.errno) if error.errno else error.strerror or error
            raise OSError(f"could not save to {folder}: {cause}; nothing there changed") from error
        raise
    finally:
        if work is not None:
            # Earlier files that could not be put back are kept.
            shutil.rmtree(work / "new" if _files(work / "old") else work, ignore_errors=True)
        for path in created:
            with suppress(OSError):  # It stays if it holds anything.
                path.rmdir()


def is_staged(path: Path) -> bool:
    """Whether a path lies among files that were never moved in."""
    return any(part.startswith(PREFIX) for part in path.parts)


def _move_in(work: Path, folder: Path, stale: list[Path]) -> None:
    new = sorted(_files(work / "new"), key=lambda name: name.name in INDEX_FILES)
    for name in new:
        if (folder / name).is_dir():
            raise ValueError(f"could not save: {folder / name} is a folder; nothing was changed")
    old = [name for name in dict.fromkeys([*stale, *new]) if _is_file(folder / name)]
    old.sort(key=lambda name: name.name not in INDEX_FILES)
    moves = [(folder / name, work / "old" / name) for name in old]
    moves += [(work / "new" / name, folder / name) for name in new]
    begun = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            begun.append((source, target))
            _move(source, target)
    except BaseException:
        for source, target in reversed(begun):
            if _is_file(target) and not _is_file(source):
                _move(target, source)
        raise
    shutil.rmtree(work / "old", ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    """Rename. `shutil.move` would copy a file that Windows holds open, and leave that copy."""
    try:
        source.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:  # A subfolder may be a link to another disk.
            raise
        shutil.move(source, target)


def _remove_abandoned(folder: Path) -> None:
    """Remove what killed runs of this machine left, unless it holds a result's earlier files."""
    if os.name != "posix":  # Elsewhere, os.kill cannot ask without killing.
        return
    for work in folder.iterdir():
        pid = work.name.removeprefix(_host_prefix()).split("-")[0]
        if work.name.startswith(_host_prefix()) and pid.isdigit() and not _files(work / "old"):
            try:
                os.kill(int(pid), 0)
            except ProcessLookupError:
                shutil.rmtree(work, ignore_errors=True)
            except PermissionError:
                pass


def _host_prefix() -> str:
    return f"{PREFIX}{socket.gethostname()}-"


def _is_file(path: Path) -> bool:
    return path.is_symlink() or path.is_file()


def _files(root: Path) -> list[Path]:
    return [path.relative_to(root) for path in sorted(root.rglob("*")) if _is_file(path)]
