"""Pareto fronts of multi-objective linear and mixed-integer problems with intuitionistic fuzzy data.

The names in `__init__.pyi` are the public interface. Each is loaded when first used, so that importing is instant.
"""

from lazy_loader import attach_stub as _attach_stub

__getattr__, __dir__, __all__ = _attach_stub(__name__, __file__)
