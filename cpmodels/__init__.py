"""Constraint-programming models for production scheduling.

The names in `__init__.pyi`, and the constructors in `cpmodels.variants`, are the public interface. They
load on first use, so that the command starts quickly.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
