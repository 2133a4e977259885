"""Runs the tests, after installing all that they need. Arguments go to pytest."""

import os
import shutil
import sys

from environment import checkout_python, run

# Debian packages, and the programs that show that they are there.
PROGRAMS = {"minizinc": ["minizinc"], "chromium": ["chromium", "chromium-browser", "google-chrome", "chrome"]}


def install_programs() -> None:
    missing = [package for package, programs in PROGRAMS.items() if not any(map(shutil.which, programs))]
    if not missing:
        return
    if not shutil.which("apt-get"):
        sys.exit(f"The tests need {' and '.join(missing)} on the PATH. Install that, and run this again.")
    apt = ["apt-get", "-qq"] if os.geteuid() == 0 else ["sudo", "apt-get", "-qq"]
    run(*apt, "update")
    run(*apt, "install", "--yes", "--no-install-recommends", *missing, DEBIAN_FRONTEND="noninteractive")


install_programs()
# Kernels index raw memory, so the tests compile them with Numba's bounds checks on.
run(checkout_python("[test,lint]"), "-m", "pytest", "-q", "-n", "auto", *sys.argv[1:], NUMBA_BOUNDSCHECK="1")
