"""
A mypy plugin for the few things that SymPy's own annotations leave out.

SymPy tells nodes apart by flags such as ``is_Pow``, which mypy cannot narrow by,
and declares every argument of a node, and every result of ``replace``, a ``Basic``.
"""

from mypy.plugin import Plugin
from mypy.plugins.common import add_attribute_to_class
from mypy.types import AnyType, Instance, TypeOfAny, get_proper_type

ANY = AnyType(TypeOfAny.explicit)

# Set at run time, or on the subclasses that a flag picks out.
UNDECLARED = {
    "sympy.core.basic.Basic": ["base", "exp", "name", "lhs", "rhs"],
    "sympy.core.expr.Expr": ["p", "q", "function", "limits", "__index__"],
    "sympy.polys.domains.domain.Domain": [
        "domain",
        "field",
        "symbols",
        "gens",
        "ngens",
    ],
    "sympy.polys.rings.PolyRing": ["dtype", "one", "zero"],
    "sympy.polys.rootoftools.RootSum": ["fun", "auto"],
}


def declare(context):
    for name in UNDECLARED[context.cls.fullname]:
        if name not in context.cls.info.names:
            add_attribute_to_class(context.api, context.cls, name, ANY)


def as_expr(kind):
    """Widen a subclass of ``Expr`` to ``Expr``."""
    kind = get_proper_type(kind)
    bases = kind.type.mro if isinstance(kind, Instance) else []
    found = (base for base in bases if base.fullname == "sympy.core.expr.Expr")
    return next((Instance(base, []) for base in found), kind)


def any_operands(context):
    signature = context.default_signature
    return signature.copy_modified(arg_types=[ANY] * len(signature.arg_types))


class SymPyPlugin(Plugin):
    def get_customize_class_mro_hook(self, fullname):
        return declare if fullname in UNDECLARED else None

    def get_attribute_hook(self, fullname):
        owner, _, name = fullname.rpartition(".")
        if owner.endswith(".SingletonRegistry"):
            if name == "__call__":
                return lambda context: ANY
            return lambda context: as_expr(context.default_attr_type)
        holder = {"args": "builtins.tuple", "free_symbols": "builtins.set"}.get(name)
        if holder and owner.startswith("sympy."):
            return lambda context: context.api.named_generic_type(holder, [ANY])
        return None

    def get_method_signature_hook(self, fullname):
        # The keys of a Mapping are invariant, so no dict of symbols would fit.
        is_subs = fullname.startswith("sympy.") and fullname.endswith(".subs")
        return any_operands if is_subs else None

    def get_method_hook(self, fullname):
        if fullname.startswith("sympy.") and fullname.endswith(".replace"):
            return lambda context: as_expr(context.type)
        return None


def plugin(version):
    return SymPyPlugin
