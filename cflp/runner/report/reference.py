"""The public names' docstrings as Markdown, for the report's API page.

Griffe reads them from the source, so nothing heavy is imported and each type keeps its name.
"""

from collections.abc import Iterator
from pathlib import Path

import griffe

import cflp
from cflp.runner.report.markup import from_template


def _classes_in(
    annotation: object, package: griffe.Object | griffe.Alias
) -> Iterator[griffe.Class]:
    """The package's own classes that a type annotation names."""
    for part in annotation.iterate(flat=True) if isinstance(annotation, griffe.Expr) else ():
        if isinstance(part, griffe.ExprName) and part.canonical_path.startswith("cflp."):
            found = package[part.canonical_path.removeprefix("cflp.")]
            if found.is_class and not found.name.startswith("_"):
                yield found


def markdown() -> str:
    """A section for each name in `cflp.__all__`, then one for each class of their results."""
    package = griffe.load(
        "cflp",
        search_paths=[Path(cflp.__file__).parents[1]],
        docstring_parser="numpy",
        docstring_options={"warnings": False},
    )
    public = [package[name].final_target for name in cflp.__all__]
    described = public.copy()
    for item in described:  # The list grows, since a result's attribute can be a result too.
        if item.is_function:
            annotations = [item.returns]
        else:
            annotations = [a.annotation for a in item.attributes.values() if a.is_public]
        for result in (found for a in annotations for found in _classes_in(a, package)):
            if result.path not in {known.path for known in described}:
                described.append(result)
    return from_template("reference.md", public=public, results=described[len(public) :])
