"""What is installed: the versions of Python and of packages, and modules with the names of ours."""

import platform
from collections.abc import Iterable
from functools import cache
from importlib import util
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OWN_PACKAGES = ("ppbss", "baselines", "experiments")
NUMERICAL_PACKAGES = ("numpy", "scipy", "cvxpy", "clarabel")


@cache
def version(package: str) -> str:
    from importlib import metadata  # Slow to load, and help needs none of it.

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # As in a checkout that is not installed.
        return "unknown"


def versions(packages: Iterable[str]) -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in packages}


def same_named_module(package: str, folder: Path, any_folder: bool = False) -> Path | None:
    """A user's module in `folder` with the name of one of our packages.

    A folder of Python files without an __init__.py counts only with `any_folder`.
    """
    if (folder / "ppbss" / "beamformer.py").is_file():  # Ours, or a clone of it.
        return None
    if (folder / f"{package}.py").is_file():
        return folder / f"{package}.py"
    files = (folder / package).glob("*.py" if any_folder else "__init__.py")
    return folder / package if any(files) else None


def hidden_package() -> str | None:
    """A message, if importing one of our packages would give a user's module of that name."""
    for package in OWN_PACKAGES:
        spec = util.find_spec(package)
        if spec and spec.origin and Path(spec.origin).resolve().parents[1] != ROOT:
            return f"{spec.origin} hides ppbss's own `{package}` package; rename it"
    return None
