"""What the commands do. A function here that returns an int returns the exit status.

The modules listed in `__init__.pyi` load on first use, as in `actions.solve.run(...)`, so a command pays
only for its own imports, and `--help` for none.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
