"""Two adaptations of the site's tools; ``mkdocs.yml`` names both."""

import logging
import pkgutil
import posixpath
import re

import griffe
from mkdocs.structure.files import Files
from mkdocs.structure.pages import Page

log = logging.getLogger("mkdocs.hooks")


class CompletedDocstrings(griffe.Extension):
    """Show what ``help()`` shows: the source lacks the entries that a `Glossary` adds."""

    def on_module_members(self, *, mod: griffe.Module, **_: object) -> None:
        """Count the names that a package imports on demand as its own.

        A package that uses lazy_loader lists them only in its stub, and griffe takes a name that
        is only in a stub for one that does not exist at run time.
        """
        stub = mod.filepath.with_suffix(".pyi")
        if mod.filepath != stub and stub.exists():
            listed = griffe.visit(mod.name, stub, stub.read_text("utf-8"), parent=mod.parent)
            mod.exports = listed.exports
            for name, target in listed.imports.items():
                mod.set_member(name, griffe.Alias(name, target))
        for name in mod.exports or ():
            if name in mod.members:
                mod.members[name].runtime = True

    def on_function_instance(self, *, func: griffe.Function, **_: object) -> None:
        if func.docstring and any(str(d.value) == "documented" for d in func.decorators):
            func.docstring.value = pkgutil.resolve_name(func.path).__doc__
        if func.docstring:  # griffe would show the first of a set of choices as the default
            func.docstring.value = re.sub(r" : \{(.*?)\}", r" : one of \1", func.docstring.value)


def on_page_content(html: str, page: Page, files: Files, **_: object) -> str:
    """Resolve and check a notebook's links to other pages, as MkDocs does for Markdown."""

    def resolved(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(page.file.src_uri), link[1]))
        target = files.get_file_from_path(path)
        if target is None or target.inclusion.is_excluded() or "#" in link[1]:
            log.warning("%s links to %s, which is not a whole page", page.file.src_uri, link[1])
            return link[0]
        return f'<a href="{target.url_relative_to(page.file)}"'

    if not page.file.src_uri.endswith(".ipynb"):
        return html
    return re.sub(r'<a href="(?!\w+:|#)([^"]+)"', resolved, html)
