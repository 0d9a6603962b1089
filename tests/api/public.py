"""The public functions, classes and methods, found by looking rather than from a list."""

import inspect

import neomort

# For the package's own use. The manual names neither.
_INTERNAL = {"of", "coarsened"}


def _members(kind):
    names = (name for name in vars(kind) if name[0] != "_" and name not in _INTERNAL)
    members = {f"{kind.__name__}.{name}": getattr(kind, name) for name in names}
    return {name: member for name, member in members.items() if inspect.isroutine(member)}


_NAMED = {name: getattr(neomort, name) for name in neomort.__all__ if name != "NeomortError"}
CLASSES = {name: value for name, value in _NAMED.items() if inspect.isclass(value)}
# Of the classes, users call only File; the others are results.
CALLABLES = {name: value for name, value in _NAMED.items() if name not in CLASSES or name == "File"}
for _kind in CLASSES.values():
    CALLABLES |= _members(_kind)


def parameters_of(function):
    return [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
