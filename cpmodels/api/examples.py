"""The example problems that come with the package."""

from pathlib import Path

from cpmodels.base.errors import InputError

_PACKAGE = Path(__file__).parent.parent
# A wheel holds them inside the package; a checkout, beside it.
_FOLDER = _PACKAGE / "instances" if (_PACKAGE / "instances").is_dir() else _PACKAGE.parent / "instances"


def example_paths() -> list[Path]:
    """Every bundled problem: a file, or a folder of CSV files."""
    return sorted(path for path in _FOLDER.glob("[!._~]*") if path.suffix != ".md")


def example(name: str) -> Path:
    """The path of a bundled problem. The extension may be left out if only one example has that name."""
    paths = example_paths()
    found = [path for path in paths if path.name == name] or [path for path in paths if path.stem == name]
    if len(found) != 1:
        trouble = "names several examples" if found else "is not an example"
        raise InputError(f"{name!r} {trouble}; choose from {', '.join(path.name for path in found or paths)}")
    return found[0]
