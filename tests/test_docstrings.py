"""Each public name's numpydoc docstring agrees with its signature."""

import ast
import inspect
import re
import runpy

import pytest
from support import ROOT

from experiments.mismatch import Mismatch

SITE = runpy.run_path(str(ROOT / "docs/site/hooks.py"))
OBJECTS = {
    name: value for module in SITE["PUBLIC"] for name, value in SITE["documented"](module).items()
}
LITERAL_DEFAULT = re.compile(r'default=([-\d.e]+|None|True|False|"\w*")$')


def section(docstring, title):
    """The entries of a section that have a description, as {name: the text after its colon}."""
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^[\w ]+\n-+\n|\Z)", docstring, re.M | re.S)
    entries = re.findall(r"^(\S.*?)(?: : (.*))?\n    +\S", found[1] if found else "", re.M)
    return {name.strip("* "): kind for names, kind in entries for name in names.split(",")}


def faults(name, value, docstring):
    """How a function's or a class's docstring differs from its signature."""
    signature = inspect.signature(value)
    parameters = {key: p for key, p in signature.parameters.items() if key != "self"}
    listed = section(docstring, "Parameters") | section(docstring, "Other Parameters")
    for key, parameter in parameters.items():
        stated = LITERAL_DEFAULT.search(listed.get(key, ""))
        if key not in listed:
            yield f"{name} does not document {key}"
        elif stated and ast.literal_eval(stated[1]) != parameter.default:
            yield f"{name} gives {key} the wrong default"
    if not any(p.kind is p.VAR_KEYWORD for p in parameters.values()):
        for key in listed.keys() - parameters.keys():
            yield f"{name} has no parameter {key}"
    returns = not inspect.isclass(value) and signature.return_annotation is not None
    if returns and not section(docstring, "Returns"):
        yield f"{name} does not document its result"


@pytest.mark.parametrize("name", OBJECTS)
def test_a_public_name_documents_its_parameters_and_result(name):
    value = OBJECTS[name]
    docstring, found = inspect.cleandoc(value.__doc__ or ""), []
    # A dataclass without a docstring is given its signature as one.
    assert docstring and not docstring.startswith(f"{value.__name__}(")
    if name.rpartition(".")[0] not in SITE["PUBLIC"]:
        # Users receive this class and never construct it.
        if not section(docstring, "Attributes") | section(docstring, "Parameters"):
            found.append(f"{name} does not list its fields")
    elif value is not Mismatch and not (inspect.isclass(value) and issubclass(value, Exception)):
        found += faults(name, value, docstring)
    for method in SITE["functions_of"](value) if inspect.isclass(value) else ():
        # Every error's `apply` is the one that `Mismatch` describes.
        described = Mismatch.apply if method.__name__ == "apply" else method
        found += faults(f"{name}.{method.__name__}", method, inspect.getdoc(described) or "")
    assert not found, "\n".join(found)


def test_a_docstring_that_has_drifted_is_caught():
    def scale(x, gain=2.0, offset=0.0) -> float: ...

    docstring = "Scale.\n\nParameters\n----------\nx : float\n"
    docstring += "gain : float, default=1.0\n    The gain.\nbias : float\n    The offset."
    assert [*faults("scale", scale, docstring)] == [
        "scale does not document x",
        "scale gives gain the wrong default",
        "scale does not document offset",
        "scale has no parameter bias",
        "scale does not document its result",
    ]
