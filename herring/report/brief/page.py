"""Write a document as one web page, which needs no other file and no network."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from herring.report.brief.document import Document
from herring.report.text import plain


def html(document: Document) -> bytes:
    """Return the brief as one web page, which needs no other file."""
    templates = Environment(
        loader=PackageLoader("herring.report.brief"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["base64"] = lambda data: b64encode(data).decode()
    templates.filters["kind"] = lambda block: type(block).__name__
    return plain(templates.get_template("brief.html").render(document=document)).encode()
