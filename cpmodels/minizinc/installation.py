"""Finds MiniZinc and its solvers, or says how to get them."""

import warnings
from typing import Any

from cpmodels.base.errors import InputError

HOW_TO_INSTALL = (
    "install version 2.6 or later, with `apt-get install minizinc`, `brew install minizinc` or from "
    "https://www.minizinc.org, and put it on the PATH. The other methods work without it"
)


def require_solver(name: str) -> tuple[Any, Any]:
    """MiniZinc's driver, and its solver with this name or tag. Raises InputError if either is missing."""
    # The package warns as it is imported if it finds no MiniZinc.
    warnings.filterwarnings(
        "ignore", category=RuntimeWarning, message="(The )?MiniZinc (was not|version) found"
    )
    import minizinc

    try:
        driver = minizinc.default_driver or minizinc.Driver.find()
    except minizinc.error.ConfigurationError:
        raise InputError(f"the installed MiniZinc is too old: {HOW_TO_INSTALL}") from None
    if driver is None:
        raise InputError(f"MiniZinc is not installed: {HOW_TO_INSTALL}")
    # MiniZinc also lists the commercial solvers that it could load, with no version if they are absent.
    usable = {
        tag: found
        for tag, solvers in driver.available_solvers().items()
        if (
            found := [
                each for each in solvers if each.version != "<unknown version>" and not each.isGUIApplication
            ]
        )
    }
    if name.lower() not in usable:
        names = sorted({each.id.rpartition(".")[2] for solvers in usable.values() for each in solvers})
        raise InputError(
            f"solver: MiniZinc has no solver named {name!r}; it has {', '.join(names) or 'none'}. "
            "The bundle from https://www.minizinc.org comes with Gecode, Chuffed, HiGHS and others"
        )
    return driver, usable[name.lower()][0]
