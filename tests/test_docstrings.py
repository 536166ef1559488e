"""The lint of the public docstrings: `help` must be enough to use each public name.

Their examples run as doctests.
"""

import inspect

import griffe
import pytest

import cflp


def public_callables():
    for name in cflp.__all__:
        found = getattr(cflp, name)
        yield name, found
        for method in vars(found) if inspect.isclass(found) else ():
            public = not method.startswith("_") or method == "__call__"
            if public and inspect.isroutine(getattr(found, method)):
                yield f"{name}.{method}", getattr(found, method)


PUBLIC = {name: found for name, found in public_callables() if callable(found)}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_a_whole_docstring_and_named_types(name):
    found = PUBLIC[name]
    docstring = griffe.Docstring(inspect.getdoc(found) or "")
    sections = {part.kind.value: part.value for part in docstring.parse("numpy", warnings=False)}
    signature = inspect.signature(found)
    parameters = [parameter for parameter in signature.parameters if parameter != "self"]
    documented = [entry.name for entry in sections.get("parameters", []) if entry.description]
    assert documented == parameters
    assert "examples" in sections
    assert inspect.isclass(found) or "returns" in sections or "yields" in sections
    annotations = [signature.parameters[parameter].annotation for parameter in parameters]
    annotations.append(signature.return_annotation)
    assert [a for a in annotations if str(a) in ("Any", "typing.Any")] == []
