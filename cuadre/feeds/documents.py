"""Safe decoding of text and XML, for the reader and for layouts."""

import codecs
import io
import re
from dataclasses import dataclass, field
from typing import Any

from cuadre.feeds import limits
from cuadre.feeds.layout import Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
OR_WINDOWS_1252 = "cuadre-windows-1252"
"""A decoding error handler: bytes that are not UTF-8 are taken as Windows-1252."""


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError) or error.encoding != "utf-8":
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(OR_WINDOWS_1252, _as_windows_1252)


def encoding_of(head: bytes) -> str:
    """The encoding that a byte-order mark, or a zero in every other byte, shows. Otherwise UTF-8."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:400:2].count(0), head[1:400:2].count(0)
    if abs(even - odd) > len(head[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def text_of(content: bytes) -> str:
    """A file's text, from UTF-8, UTF-16 or Windows-1252."""
    try:
        return content.decode(encoding_of(content), OR_WINDOWS_1252).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise Unreadable(f"It is not valid {error.encoding}", "Save it again as UTF-8") from error


def first_character(content: bytes) -> str:
    """The first that is not blank, which tells XML (`<`) and JSON (`{`) from a table."""
    return content[:1024].decode(encoding_of(content), "ignore").lstrip("\ufeff \t\r\n")[:1]


@dataclass(slots=True)
class Element:
    """An XML element. Names have no namespace prefix."""

    name: str
    line: int
    attributes: dict[str, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def find_all(self, name: str) -> list["Element"]:
        """Its descendants of that name, in any case, in the file's order."""
        found = []
        for child in self.children:
            if child.name.lower() == name.lower():
                found.append(child)
            found += child.find_all(name)
        return found


def xml_of(content: bytes) -> Element:
    """The root of an XML file, with line numbers. Entities are refused, never expanded."""
    from xml.sax import SAXParseException
    from xml.sax.handler import ContentHandler

    from defusedxml import DefusedXmlException
    from defusedxml.sax import make_parser

    parser = make_parser()
    open_elements = [Element("", 0, {})]
    texts: list[list[str]] = [[]]

    class Builder(ContentHandler):
        def startElement(self, name: str, attrs: Any) -> None:
            element = Element(name.rpartition(":")[2], parser.getLineNumber(), dict(attrs.items()))
            if len(open_elements) > limits.DOCUMENT_DEPTH:
                raise Unreadable(f"It is nested over {limits.DOCUMENT_DEPTH} deep", line=element.line)
            open_elements[-1].children.append(element)
            open_elements.append(element)
            texts.append([])

        def characters(self, content: str) -> None:
            texts[-1].append(content)

        def endElement(self, name: str) -> None:
            open_elements.pop().text = "".join(texts.pop()).strip()

    parser.setContentHandler(Builder())
    # The text is already decoded, so its declaration could only mislead. Its line ends stay.
    text = re.sub(r"\A\s*<\?xml[^>]*>", lambda found: "\n" * found[0].count("\n"), text_of(content))
    try:
        parser.parse(io.BytesIO(text.encode()))
    except DefusedXmlException as error:
        cause = "It declares XML entities or refers to another file, which is not allowed"
        raise Unreadable(cause, "Remove its DOCTYPE", parser.getLineNumber()) from error
    except SAXParseException as error:
        cause = f"It is not valid XML, or is cut off: {error.getMessage()}"
        raise Unreadable(cause, "Get the file again", error.getLineNumber()) from error
    return open_elements[0].children[0]
