"""XML from anywhere, as a tree of local names with line numbers. Nothing is expanded or fetched."""

from collections.abc import Iterator
from dataclasses import dataclass, field

LARGEST_MIB = 8  # a station of thirty years takes 0.2 MiB
DEEPEST = 64


@dataclass(slots=True)
class Element:
    name: str
    namespace: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def descendants(self, name: str | None = None) -> Iterator["Element"]:
        waiting = self.children[::-1]
        while waiting:
            element = waiting.pop()
            waiting += reversed(element.children)
            if name in (None, element.name):
                yield element

    def first(self, name: str) -> "Element | None":
        return next(self.descendants(name), None)


def parse_xml(text: str) -> Element:
    """The root. Raises ValueError, with the line if there is one."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser, ParseError

    if len(text) > LARGEST_MIB << 20:
        raise ValueError(f"it is larger than {LARGEST_MIB} MiB")
    body = text.lstrip()  # a blank line before the declaration is a common slip
    lines_skipped = text.count("\n", 0, len(text) - len(body))
    open_elements = [Element("", "", {}, 0)]

    class Builder:
        def start(self, tag: str, attributes: dict[str, str]) -> None:
            line = parser.parser.CurrentLineNumber + lines_skipped
            if len(open_elements) > DEEPEST:
                raise ValueError(f"line {line}: elements are nested more than {DEEPEST} deep")
            namespace, _, name = tag.lstrip("{").rpartition("}")
            local = {key.rpartition("}")[2]: value for key, value in attributes.items()}
            element = Element(name, namespace, local, line)
            open_elements[-1].children.append(element)
            open_elements.append(element)

        def end(self, tag: str) -> None:
            open_elements.pop()

        def data(self, piece: str) -> None:
            open_elements[-1].pieces.append(piece)

        def close(self) -> None:
            """The parser asks every builder for this."""

    parser = DefusedXMLParser(target=Builder(), forbid_dtd=True)
    try:
        parser.feed(body)
        parser.close()
    except DefusedXmlException:
        raise ValueError("it has a DOCTYPE, which could define entities; remove that") from None
    except ParseError as error:
        reason, line = str(error).partition(":")[0], error.position[0] + lines_skipped
        raise ValueError(f"line {line}: the XML is damaged or cut short ({reason})") from None
    return open_elements[0].children[0]
