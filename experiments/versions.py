"""The versions of Python and of installed packages."""

import platform
from collections.abc import Iterable
from functools import cache
from importlib import metadata

NUMERICAL_PACKAGES = ("numpy", "scipy", "cvxpy", "clarabel")


@cache
def version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # As in a checkout that is not installed.
        return "unknown"


def versions(packages: Iterable[str]) -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in packages}
