"""A DuckDB warehouse of fertility indicators and their tempo corrections.

The names in `__all__` are public. Every module beneath this one is private.
"""

import lazy_loader

from tempo_sql.version import VERSION as __version__

# Each name of __init__.pyi is imported on first use, so that a command pays only for what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ += ["__version__"]
