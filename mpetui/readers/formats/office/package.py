"""The zip of XML parts that holds an Office or OpenDocument file."""

import io
import posixpath
import zipfile
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring

from mpetui.errors import InputError
from mpetui.readers.formats.limits import MAX_UNPACKED_BYTES, MAX_XML_ELEMENTS

_SMALLER = "Copy the table into a new file, or save it as CSV"


class Link(NamedTuple):
    """A part that another refers to. `kind` is such as `styles` or `worksheet`."""

    kind: str
    path: str


class Package:
    """A zip of parts, which refuses to unpack or parse more than the limits allow."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self.parts = {
            part.filename.replace("\\", "/").lower(): part for part in self._archive.infolist()
        }
        self._bytes = self._elements = 0

    def read(self, path: str) -> bytes:
        part = self.parts[path.lower()]
        self._bytes += part.file_size
        if self._bytes > MAX_UNPACKED_BYTES:
            message = f"Larger than {MAX_UNPACKED_BYTES // 10**6} MB when unpacked"
            raise InputError(message, _SMALLER, file=self.name)
        if part.flag_bits & 1:
            raise has_password(self.name)
        with self._archive.open(part) as file:
            return file.read(part.file_size)

    def xml(self, path: str) -> Element:
        return self.parse(self.read(path))

    def parse(self, xml: bytes) -> Element:
        """The root of some XML, with namespaces removed so that strict Office files read alike."""
        if b"<!DOCTYPE" in xml.replace(b"\0", b""):  # its entities could expand without end
            message = "The file declares XML entities, which no Office program does"
            raise InputError(message, "Open it and save it again", file=self.name)
        self._elements += xml.count(b"<") - xml.count(b"</")
        if self._elements > MAX_XML_ELEMENTS:
            message = f"Too large: more than {MAX_XML_ELEMENTS:,} XML elements"
            raise InputError(message, _SMALLER, file=self.name)
        root = fromstring(xml)
        for element in root.iter():
            element.tag = _local(element.tag)
            if "{" in "".join(element.keys()):
                element.attrib = {_local(key): value for key, value in element.items()}
        return root

    def links(self, path: str = "") -> dict[str, Link]:
        """The links of a part, by id. With no path, those of the package itself."""
        folder, file = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        if listing.lower() not in self.parts:
            return {}
        return {
            link.get("Id", ""): Link(
                link.get("Type", "").rpartition("/")[2],
                posixpath.relpath(
                    posixpath.join("/", folder, unquote(link.get("Target", ""))), "/"
                ),
            )
            for link in self.xml(listing)
            if link.get("TargetMode") != "External"
        }

    def linked(self, path: str, kind: str) -> list[str]:
        """The parts of one kind that a part refers to."""
        paths = (link.path for link in self.links(path).values() if link.kind == kind)
        return [each for each in paths if each.lower() in self.parts]


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition("}")[2]


def is_on(switch: Element | None) -> bool:
    """Whether an element such as `<strike/>` is there, and not turned off by its value."""
    return switch is not None and switch.get("val") not in ("0", "false", "off")


def has_password(name: str) -> InputError:
    return InputError("The file has a password", "Save a copy without it", file=name)
