"""The stages that use a model or a kernel. Each loads on first use, as the solvers and Numba are slow to."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
