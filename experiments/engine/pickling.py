"""An object with all of the user's code that it reaches: as bytes for a worker, and as a digest.

Both come from the code in memory. A notebook has no file, and a module's file may have changed
since it was imported.
"""

import functools
import hashlib
import io
import marshal
import re
import sys
import threading
from dataclasses import dataclass
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from experiments.simulation.user_modules import is_users_module

_CachedFunction = type(functools.cache(len))
_REGISTRY_LOCK = threading.Lock()


@dataclass(frozen=True)
class Packed:
    payload: bytes | None  # None if it cannot be sent
    digest: str | None  # None if it cannot be pickled with its code
    modules: tuple[str, ...] = ()  # those that it uses by name
    obstacle: str = ""


def pack(value: Any) -> Packed:
    try:
        payload = _Sender().dumps(value)
        digester = _Digester()
        digest = hashlib.sha256(digester.dumps(value)).hexdigest()
    except Exception as error:
        try:
            return Packed(cloudpickle.dumps(value), None, obstacle=str(error))
        except Exception as plainer:
            return Packed(None, None, obstacle=str(plainer))
    return Packed(payload, digest, tuple(sorted(digester.modules)))


class _ByValue(cloudpickle.Pickler):
    """Treats the user's modules as cloudpickle treats `__main__`, and notes all the others."""

    def __init__(self) -> None:
        self.buffer = io.BytesIO()
        super().__init__(self.buffer, protocol=4)
        self.modules: set[str] = set()
        self.registered: list[ModuleType] = []

    def dumps(self, value: Any) -> bytes:
        with _REGISTRY_LOCK:
            try:
                self.dump(value)
            finally:
                for module in self.registered:
                    cloudpickle.unregister_pickle_by_value(module)
        return self.buffer.getvalue()

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, type | FunctionType | ModuleType | _CachedFunction):
            name = value.__name__ if isinstance(value, ModuleType) else value.__module__
            if not self._takes_by_value(name):
                self.modules.add(str(name))
            elif isinstance(value, _CachedFunction):  # Pickle would take it by its name.
                return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, functools.cached_property):  # In Python 3.11 it holds a lock.
            return type(value), (value.func,), {"attrname": value.attrname}
        return super().reducer_override(value)

    def _takes_by_value(self, name: str) -> bool:
        module = sys.modules.get(name)
        if name == "__main__" or module is None:
            return True
        if not is_users_module(name):
            return False
        if name not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            self.registered.append(module)
        return True


class _Sender(_ByValue):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # cloudpickle drops the file, which a failure should name.
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


class _Digester(_ByValue):
    """Leaves out what differs between two runs of the same program."""

    def __init__(self) -> None:
        super().__init__()
        self.class_ids: set[str] = set()

    def reducer_override(self, value: Any) -> Any:
        reduced = super().reducer_override(value)
        if isinstance(value, type) and reduced is not NotImplemented:
            # cloudpickle gives each class a random id. One that is missed costs only a cache miss.
            texts = [part for part in reduced[1] if isinstance(part, str)]
            self.class_ids.update(text for text in texts if re.fullmatch("[0-9a-f]{32}", text))
        return reduced

    def persistent_id(self, value: Any) -> Any:
        if type(value) is str:  # As new bytes, since pickle notes which strings are one object.
            return b"" if value in self.class_ids else b"'" + value.encode(errors="surrogatepass")
        if type(value) in (set, frozenset):
            return type(value), sorted(value, key=repr)
        if isinstance(value, CodeType):
            return value.replace(co_filename="")
        return None


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
