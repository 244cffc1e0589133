"""Find the files of a SigMF recording or collection, in a folder or an archive, and check them.

The sigmf package's reader is not used: it rounds samples to single precision, keeps the whole
file in memory, and takes an archive to hold one recording.
"""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path, PurePath, PurePosixPath

from ppbss.recordings.errors import RecordingError, Setting, decoding, listing, naming
from ppbss.recordings.joining import join
from ppbss.recordings.mapping import Content
from ppbss.recordings.packing import archive_members
from ppbss.recordings.raw import interleaved
from ppbss.recordings.sigmf import metadata
from ppbss.recordings.sigmf.metadata import Fields
from ppbss.recordings.stored import Stored
from ppbss.recordings.variables import named

META, DATA, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf-collection"


@dataclass(frozen=True)
class _Shelf:
    """A folder or an archive."""

    names: Callable[[PurePath], Iterable[PurePath]]
    """The files that may be meant by a name, nearest first."""
    content: Callable[[PurePath], Content]

    def search(self, wanted: PurePath) -> PurePath | None:
        """Find a file, whatever the letter case of its extension."""
        key = (wanted.stem, wanted.suffix.lower())
        return next((n for n in self.names(wanted) if (n.stem, n.suffix.lower()) == key), None)

    def find(self, wanted: PurePath) -> PurePath:
        if found := self.search(wanted):
            return found
        raise RecordingError(f"{wanted.name} is missing. Put it in the same folder.")

    def document(self, name: PurePath, section: str) -> Fields:
        return metadata.parse(b"".join(self.content(name).pieces()), name.name, section)


def open_pair(path: Path) -> Stored:
    """Describe a recording, given either its .sigmf-meta or its .sigmf-data file."""
    with decoding("SigMF"):
        return _recording(_FOLDER, _FOLDER.find(path.with_suffix(META)))


def open_collection(path: Path) -> Stored:
    """Describe a collection, with its streams' channels side by side."""
    with decoding("SigMF"):
        return _collection(_FOLDER, path)


def open_archive(path: Path, variable: str | None) -> dict[str | None, Stored]:
    """Describe the one collection or recording in an archive, or those that `variable` names."""
    with decoding("SigMF"):
        members = {PurePosixPath(name): get for name, get in archive_members(path).items()}
        # macOS adds a hidden "._" file for each file.
        files: list[PurePath] = [name for name in members if not name.name.startswith("._")]
        shelf = _Shelf(
            lambda wanted: _nearest(wanted, files), lambda name: members[PurePosixPath(name)]()
        )
        collections = [name for name in files if name.suffix.lower() == COLLECTION]
        recordings = [name for name in files if name.suffix.lower() == META]
        labels = _labels([*collections, *recordings])

        def opened(label: str) -> Stored:
            name = labels[label]
            return (_collection if name in collections else _recording)(shelf, name)

        if variable is not None:
            return {label: opened(label) for label in named(variable, dict.fromkeys(labels))}
        streams = {meta for name in collections for meta, _ in _streams(shelf, name)}
        choices = [label for label, name in labels.items() if name not in streams]
        if not choices:
            raise RecordingError("the archive holds no SigMF recording. It may be cut short.")
        if len(choices) > 1:
            raise RecordingError(
                f"the archive holds {len(choices)} recordings: {listing(choices, most=12)}. "
                "Choose one, as in ",
                Setting("variable", choices[0]),
                ". If each is an antenna, add ",
                Setting("variable", "*"),
                ".",
            )
        return {None: opened(choices[0])}


def _in_folder(wanted: PurePath) -> Iterable[PurePath]:
    path = Path(wanted)
    if path.is_file():
        return [path]
    return (other for other in path.parent.glob("*") if other.is_file())


_FOLDER = _Shelf(_in_folder, lambda name: Content.of(Path(name)))


def _nearest(wanted: PurePath, files: list[PurePath]) -> list[PurePath]:
    """Return the archive's files that could be `wanted`, nearest first.

    A collection lies at the top of an archive, and each of its recordings may have a folder.
    """
    if wanted.suffix != META:
        return [name for name in files if name.parent == wanted.parent]
    below = [name for name in files if wanted.parent in name.parents]
    return sorted(below, key=lambda name: len(name.parts))


def _labels(names: list[PurePath]) -> dict[str, PurePath]:
    """Label each file by its base name, or by its whole path if two share a base name."""
    stems = [name.stem for name in names]
    paths = [str(name.with_suffix("")) for name in names]
    return {
        stem if stems.count(stem) == 1 else path if paths.count(path) == 1 else str(name): name
        for name, stem, path in zip(names, stems, paths, strict=True)
    }


def _streams(shelf: _Shelf, collection: PurePath) -> list[tuple[PurePath, str | None]]:
    """Return each stream's metadata file, and the hash that it should have."""
    entries = shelf.document(collection, "collection")["collection"].get("core:streams")
    if not entries:
        raise RecordingError("the collection lists no recordings under core:streams.")
    streams = []
    for entry in entries:
        if isinstance(entry, dict):
            entry = [entry["name"], entry.get("hash")]
        name, *hashes = [entry] if isinstance(entry, str) else entry
        wanted = collection.parent / (name.removesuffix(META) + META)
        # Some writers list the file's original path instead of its base name.
        beside = collection.parent / wanted.name.rpartition("\\")[2]
        streams.append((shelf.search(wanted) or shelf.find(beside), next(iter(hashes), None)))
    return streams


def _collection(shelf: _Shelf, name: PurePath) -> Stored:
    fields = shelf.document(name, "collection")["collection"]
    listed = _streams(shelf, name)
    streams: dict[str, Stored] = {}
    if len(labels := _labels([meta for meta, _ in listed])) < len(listed):
        raise RecordingError("the collection lists a recording twice under core:streams.")
    for label, (meta, checksum) in zip(labels, listed, strict=True):
        place = sum(stream.shape[1] for stream in streams.values())
        with naming(f"stream {label}"):
            if not _matches(shelf.content(meta), checksum):
                raise RecordingError(
                    f"{meta.name} does not match its hash in the collection, so it was changed or "
                    "belongs to another. Copy it again, or delete that hash to read it as it is."
                )
            streams[label] = _recording(shelf, meta, fields, place)
    if len(lengths := {stream.shape[0] for stream in streams.values()}) > 1:
        raise RecordingError(
            f"a collection needs streams of one length, but they have from {min(lengths):,} to "
            f"{max(lengths):,} samples, so one may be cut short. To read as far as the shortest, "
            f"name their {META} files instead."
        )
    return join(streams, "stream")


def _recording(
    shelf: _Shelf, meta: PurePath, collection: Fields | None = None, place: int | None = None
) -> Stored:
    document = shelf.document(meta, "global")
    fields = document["global"]
    data = _dataset(shelf, meta, fields)
    content = shelf.content(data)
    sample, channels = metadata.sample_type(fields), metadata.whole(fields, "core:num_channels", 1)
    stored = interleaved(content, sample, channels, _runs(document, content, sample.size, channels))
    if not _matches(content, fields.get("core:sha512")):
        raise RecordingError(
            f"{data.name} does not match the checksum in the metadata, so it was cut short or "
            "changed. Copy it again, or delete core:sha512 from the metadata to read it as it is."
        )
    if collection is None:
        collection = _own_collection(shelf, meta, fields)
    description = replace(
        metadata.describe(document, stored.shape, collection, place),
        mid_scale=stored.description.mid_scale,
        files=tuple(name for name in (meta, data) if isinstance(name, Path)),
    )
    return replace(stored, description=description)


def _own_collection(shelf: _Shelf, meta: PurePath, fields: Fields) -> Fields:
    """Return the fields of the collection that a recording names, which may hold its geometry."""
    if "spatial:channel_index" not in fields or "core:collection" not in fields:
        return {}
    found = shelf.search(meta.parent / f"{fields['core:collection']}{COLLECTION}")
    return shelf.document(found, "collection")["collection"] if found else {}


def _dataset(shelf: _Shelf, meta: PurePath, fields: Fields) -> PurePath:
    if name := fields.get("core:dataset"):
        # Packing a recording renames its data, but may leave this field as it was.
        renamed = None if isinstance(meta, Path) else shelf.search(meta.with_suffix(DATA))
        if found := shelf.search(meta.parent / name) or renamed:
            return found
        raise RecordingError(f"its core:dataset names {name}, which is not beside it.")
    if fields.get("core:metadata_only") and not shelf.search(meta.with_suffix(DATA)):
        raise RecordingError("it comes without samples: core:metadata_only is set.")
    return shelf.find(meta.with_suffix(DATA))


def _runs(
    document: Fields, content: Content, sample_bytes: int, channels: int
) -> list[tuple[int, int]]:
    """Return the first byte and the number of snapshots of each run between headers."""
    (_, first), *later = metadata.captures_by_start(document)
    headers = [(0, metadata.whole(first, "core:header_bytes"))]
    headers += [(at, n) for at, c in later if (n := metadata.whole(c, "core:header_bytes"))]
    size = content.size - metadata.whole(document["global"], "core:trailing_bytes")
    size -= sum(n_bytes for _, n_bytes in headers)
    length, spare = divmod(size, sample_bytes * channels)
    if spare or length < headers[-1][0]:
        raise RecordingError(
            f"the data's {size:,} bytes are not a whole number of {channels}-channel snapshots. "
            "Either it is cut short, or core:datatype or core:num_channels is wrong."
        )
    runs, skipped = [], 0
    for (start, n_bytes), (stop, _) in pairwise([*headers, (length, 0)]):
        skipped += n_bytes
        runs.append((skipped + start * sample_bytes * channels, stop - start))
    return [run for run in runs if run[1]]


def _matches(content: Content, checksum: str | None) -> bool:
    if not checksum:
        return True
    digest = hashlib.sha512()
    for piece in content.pieces():
        digest.update(piece)
    return digest.hexdigest() == checksum.lower()
