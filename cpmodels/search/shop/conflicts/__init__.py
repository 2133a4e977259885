"""Why a shop has no schedule, and what would mend that. It loads on first use, as CP-SAT is slow to."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
