"""Drivers that run each heuristic on all workers. Each loads on first use, as Numba is slow to."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
