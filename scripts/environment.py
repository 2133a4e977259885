"""Makes the virtual environments that the other scripts run in. It needs nothing but Python."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("cpmodels needs Python 3.11 or later")


def python_with(folder: Path, *requirements: str) -> Path:
    """The interpreter of the environment in `folder`, once pip has installed the requirements there."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    record, project = folder / "installed.txt", (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    wanted, installed = f"{requirements}\n{project}", record.read_text("utf-8") if record.exists() else ""
    if wanted not in installed:
        print(f"Installing into {folder} ...", file=sys.stderr)
        run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *requirements)
        record.write_text(wanted + (installed if project in installed else ""), "utf-8")
    return python


def checkout_python(extras: str = "") -> Path:
    """The interpreter of `.venv`, which runs the checkout's own code."""
    return python_with(ROOT / ".venv", "--editable", f"{ROOT}{extras}")


def run(*command: str | Path, cwd: Path = ROOT, **environment: str) -> None:
    """Run a command, and leave with its exit status if it fails."""
    if status := subprocess.run(command, cwd=cwd, env=os.environ | environment).returncode:
        sys.exit(status)
