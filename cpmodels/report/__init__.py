"""What people see of a result: the terminal's summary, Gantt charts and the HTML report.

The renderers listed in `__init__.pyi` load on first use, as in `report.picture.render(...)`. Most runs
need only one of them, and Matplotlib and Rich are slow to import.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
