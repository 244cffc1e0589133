"""Have the reference show a docstring's options as a list, and its examples as code."""

import re
from typing import Any

import griffe


class PlainDocstrings(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            text = re.sub(r"^Options:$", "Args:", obj.docstring.value, flags=re.M)
            obj.docstring.value = re.sub(r"^>>> .*(\n.+)*", r"```\n\g<0>\n```", text, flags=re.M)
