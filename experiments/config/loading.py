"""Hydra's composition of config files, without a trace in a host program's own Hydra.

Only this module imports from `hydra._internal`. The public `hydra.compose` works on one instance
for the whole process, which a host program may be using, and takes no config source of ours.
"""

import copy
import glob
import threading
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from itertools import takewhile
from pathlib import Path
from typing import Any, TypeAlias

import yaml
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.core_plugins.file_config_source import FileConfigSource
from hydra._internal.utils import create_config_search_path
from hydra.core.config_store import ConfigStore
from hydra.core.plugins import Plugins
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from hydra.plugins.config_source import ConfigResult
from hydra.types import RunMode
from hydra.version import VersionBase, setbase
from omegaconf import DictConfig, OmegaConf, base, grammar_parser
from omegaconf.basecontainer import BaseContainer
from omegaconf.errors import OmegaConfBaseException

from experiments.config.locations import ABOUT, CONF

# Other folders only pass a composed config on, or set its keys, so they know it by this name.
Config: TypeAlias = DictConfig
GROUPS = ("method", "scene", "scenario", "sweep", "figure")
SUFFIXES = (".yaml", ".yml")
_LOCK = threading.RLock()
# OmegaConf parses a `${...}` anew at each reading, which was a third of the time to plan a sweep.
_parse_once: Any = lru_cache(maxsize=256)(grammar_parser.parse)


@contextmanager
def readable_errors() -> Iterator[None]:
    """Read or resolve configs within this block, which turns their errors into ValueError."""
    with _LOCK, _borrowed_globals():
        try:
            yield
        except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
            raise ValueError(f"bad configuration: {str(error).split('full_key')[0]}") from None


@contextmanager
def _borrowed_globals() -> Iterator[None]:
    """Hydra and OmegaConf keep their version and resolvers for the whole process."""
    if OmegaConf.has_resolver("ppbss.half"):  # An outer block has borrowed them.
        yield
        return
    version, resolvers = VersionBase.instance(), BaseContainer
    before = version.version_base, resolvers._resolvers, base.parse, grammar_parser.parse
    try:
        resolvers._resolvers = dict(resolvers._resolvers)
        base.parse = grammar_parser.parse = _parse_once
        setbase("1.3")
        setup_globals()
        OmegaConf.register_new_resolver("count", _count, replace=True)
        OmegaConf.register_new_resolver("ppbss.half", _half, replace=True)
        yield
    finally:
        version.version_base, resolvers._resolvers, base.parse, grammar_parser.parse = before


def _count(items: Any) -> int:
    return len(items) if OmegaConf.is_list(items) else 0


def _half(value: Any) -> Any:
    # A value that is not a number is refused later, in a message that names its own key.
    return value / 2 if isinstance(value, int | float) else value


def to_plain(node: Any) -> Any:
    with readable_errors():
        return OmegaConf.to_container(node, resolve=True) if OmegaConf.is_config(node) else node


def unresolved(node: DictConfig) -> Any:
    """The node as a dict, in which each `${...}` stays as it was written."""
    return OmegaConf.to_container(node)


def read_value(text: str) -> Any:
    """The value of a piece of YAML, in which 1e-3 is a number."""
    return unresolved(OmegaConf.from_dotlist([f"value={text}"]))["value"]


class Folder(FileConfigSource):
    """A folder of configs as people save them: .yml, .YAML, or with a byte-order mark."""

    def __init__(self, folder: Path, primary: bool = False) -> None:
        super().__init__("ppbss", f"file://{folder}")
        self.folder, self.primary = folder, primary

    def file(self, name: str) -> Path | None:
        path = self.folder / name
        if name.lower().endswith(SUFFIXES):
            return path if path.is_file() else None
        files = sorted(path.parent.glob(f"{glob.escape(path.name)}.*"))
        found = [p for p in files if p.stem == path.name and p.suffix.lower() in SUFFIXES]
        # Among several, .yaml wins, then .yml, then those in capitals.
        found.sort(key=lambda p: p.suffix not in SUFFIXES)
        return next((p for p in found if p.is_file()), None)

    def names(self, group: str) -> list[str]:
        return sorted({path.stem for path in _config_files(self.folder / group)})

    def is_config(self, config_path: str) -> bool:
        is_hidden = (config_path == "config" and not self.primary) or "/." in config_path
        return not is_hidden and self.file(config_path) is not None

    def load_config(self, config_path: str) -> ConfigResult:
        path = self.file(config_path) or self.folder / config_path
        raw = path.read_bytes()
        try:
            text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
            config, header = OmegaConf.create(text), self._get_header_dict(_package_line(text))
        except UnicodeDecodeError:
            raise ValueError(f"{path} is neither UTF-8 nor UTF-16; save it as UTF-8") from None
        except (ValueError, yaml.YAMLError, OmegaConfBaseException) as error:
            raise ValueError(f"{path} is not a valid config: {error}") from None
        if isinstance(config, DictConfig):
            config.pop(ABOUT, None)
        if header["package"] is None and path.parent.name == "method" and "_target_" in config:
            header["package"] = f"method.{path.stem}"
        return ConfigResult(self.provider, self.full_path(), config, header)

    def warn_of_unread_files(self) -> None:
        notes = [
            f"{path} is not read, as {used.name} is there too"
            for group in GROUPS
            for path in _config_files(self.folder / group)
            if (used := self.file(f"{group}/{path.stem}")) and path != used
        ]
        notes += [
            f"{self.folder / group}s is not read; name that folder {group}"
            for group in GROUPS
            if _config_files(self.folder / f"{group}s")
        ]
        if path := self.file("config"):
            notes.append(f"--config-dir does not read {path}; ppbss sweep --config-path does")
        if not notes and not any(map(self.names, GROUPS)):
            notes.append(f"{self.folder} has no YAML files in method/, scene/ or scenario/")
        for note in notes:
            warnings.warn(note, stacklevel=1)


def _package_line(text: str) -> str:
    """Hydra looks only at the top, and would miss one below a comment or YAML's `---`."""
    opening = takewhile(lambda line: line.strip()[:1] in ("", "#", "-"), text.splitlines())
    return next((line for line in opening if line.lstrip("# ").startswith("@package")), "")


def _config_files(folder: Path) -> list[Path]:
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    return [p for p in paths if p.suffix.lower() in SUFFIXES and not p.name.startswith(".")]


def loader(folders: Sequence[Folder]) -> ConfigLoaderImpl:
    """Looks in these folders, and then in conf/."""
    result = ConfigLoaderImpl(create_config_search_path(f"file://{CONF}"))
    result.repository.sources[:0] = [*folders, Folder(CONF, primary=True)]
    return result


def compose_built_in(chosen: Mapping[str, Sequence[str]]) -> Any:
    """What `compose` gives for conf/ alone, as a dict. Hydra's own groups would take far longer."""
    with readable_errors():
        config = copy.deepcopy(_built_in("config").config)
        for entry in config.pop("defaults")[1:]:
            ((group, default),) = entry.items()
            for name in chosen.get(group, [default] if default else []):
                file = _built_in(f"{group}/{name}")
                is_global = file.header["package"] == "_global_"
                config.merge_with(file.config if is_global else {group: file.config})
        return unresolved(config)


@cache
def _built_in(name: str) -> Any:
    return Folder(CONF, primary=True).load_config(name)


def compose(folders: Sequence[Folder], name: str, lines: Sequence[str]) -> DictConfig:
    """The config, with Hydra's own `hydra` group still in it."""
    with readable_errors():
        Plugins.instance()  # This registers Hydra's own schemas, which must outlive the block.
        store = ConfigStore.instance()
        schemas, store.repo = store.repo, {"hydra": store.repo["hydra"]}
        try:
            return loader(folders).load_configuration(name, list(lines), RunMode.RUN)
        finally:
            store.repo = schemas
