"""A web page as a result."""

from html import escape

from arealstats.core.files import check_ending, write_text
from arealstats.core.types import File


class Page:
    """A web page that needs no network. A notebook shows it in a frame of its own.

    Parameters
    ----------
    html : str
        The whole page.
    """

    def __init__(self, html: str) -> None:
        self.html = html

    def __repr__(self) -> str:
        return f"<a web page of {len(self.html) / 1e6:.1f} MB; show it in a notebook, or save() it>"

    def _repr_html_(self) -> str:
        return (
            f'<iframe srcdoc="{escape(self.html)}" title="Interactive map" '
            'style="width: 100%; height: 1100px; border: 0"></iframe>'
        )

    def save(self, file: File) -> None:
        """Write the page, for any browser to open.

        Parameters
        ----------
        file : path
            Ending in .html.
        """
        check_ending(file, "a web page", ".html")
        write_text(file, self.html)
