"""
The SymPy classes that an answer may hold.

Pickles name these modules and classes, and ``srepr`` their arguments, so none
of the three may change.
"""

from .numerical import register

register()
