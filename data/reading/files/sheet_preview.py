"""A sheet's size and first rows, taken straight from its XML: openpyxl needs a minute for a million rows."""

import itertools
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

_CHUNK_BYTES = 1 << 22


def filled_rows(archive: zipfile.ZipFile, part: str) -> int:
    """How many rows hold a value. A sheet's declared size also counts rows that are only formatted, or is wrong."""
    count, rest = 0, b""
    with archive.open(part) as xml:
        while chunk := xml.read(_CHUNK_BYTES):
            *rows, rest = (rest + chunk).split(b"row>")
            count += sum(b"v>" in row or b"is>" in row for row in rows)
            rest = rest[-_CHUNK_BYTES:]
    return count


def first_texts(archive: zipfile.ZipFile, part: str, rows: int) -> list[list[str]]:
    """The text cells of the first rows, without regard to their columns."""
    top = [row.findall("{*}c") for row in itertools.islice(_elements(archive, part, "row"), rows)]
    wanted = [int(cell.findtext("{*}v") or 0) for row in top for cell in row if cell.get("t") == "s"]
    shared = [
        _text(entry)
        for name in archive.namelist()
        if name.lower().endswith("sharedstrings.xml")
        for entry in itertools.islice(_elements(archive, name, "si"), max(wanted, default=-1) + 1)
    ]

    def text(cell: ElementTree.Element) -> str:
        value = cell.findtext("{*}v")
        return shared[int(value or 0)] if cell.get("t") == "s" else value or _text(cell)

    return [[text(cell) for cell in row] for row in top]


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> Iterator[ElementTree.Element]:
    with archive.open(part) as xml:
        yield from (element for _, element in ElementTree.iterparse(xml) if element.tag.endswith("}" + tag))


def _text(element: ElementTree.Element) -> str:
    return "".join(run.text or "" for run in element.iterfind(".//{*}t"))
