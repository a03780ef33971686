"""An SSIM chapter 7 file as its records, kept so that it can be written again byte for byte."""

import re
from dataclasses import dataclass

from fleetplan.data.reading.files.decoding import marked_encoding

RECORD_LENGTH = 200


def _columns(first: int, last: int) -> slice:
    """The standard counts columns from 1, and includes the last."""
    return slice(first - 1, last)


TIME_MODE = _columns(2, 2)
SUFFIX = _columns(2, 2)
AIRLINE = _columns(3, 5)
FLIGHT_NUMBER = _columns(6, 9)
VARIATION = _columns(10, 11)
LEG_SEQUENCE = _columns(12, 13)
SERVICE_TYPE = _columns(14, 14)
PERIOD_FROM = _columns(15, 21)
PERIOD_TO = _columns(22, 28)
SEGMENT_VARIATION_OVERFLOW = _columns(28, 28)
DAYS = _columns(29, 35)
FREQUENCY_RATE = _columns(36, 36)
ORIGIN = _columns(37, 39)
PASSENGER_DEPARTURE = _columns(40, 43)
DEPARTURE = _columns(44, 47)  # the aircraft's times, not the passengers'
DEPARTURE_OFFSET = _columns(48, 52)
DESTINATION = _columns(55, 57)
ARRIVAL = _columns(58, 61)
PASSENGER_ARRIVAL = _columns(62, 65)
ARRIVAL_OFFSET = _columns(66, 70)
AIRCRAFT_TYPE = _columns(73, 75)
VARIATION_OVERFLOW = _columns(128, 128)
ONWARD_FLIGHT = _columns(138, 146)
DISCLOSURE = _columns(149, 149)
CONFIGURATION = _columns(173, 192)
LAST_SERIAL = _columns(188, 193)
DATE_VARIATION = _columns(193, 194)
CONTINUATION = _columns(194, 194)
SERIAL = _columns(195, 200)


@dataclass(frozen=True)
class Record:
    line: int
    text: str
    ending: str

    def __getitem__(self, field: slice) -> str:
        return self.text[field].ljust(field.stop - field.start)

    @property
    def kind(self) -> str:
        """The record type, "0" for padding, or "" for a blank line."""
        return self.text[:1] if self.text.strip(" \t\x1a") else ""

    def replacing(self, field: slice, value: str) -> "Record":
        if self[field] == (value := value.ljust(field.stop - field.start)):
            return self
        return Record(
            self.line, self.text[: field.start].ljust(field.start) + value + self.text[field.stop :], self.ending
        )


@dataclass(frozen=True)
class SsimFile:
    records: list[Record]
    encoding: str
    byte_order_mark: str

    def to_bytes(self) -> bytes:
        text = self.byte_order_mark + "".join(record.text + record.ending for record in self.records)
        return text.encode(self.encoding, errors="replace")


def split_records(data: bytes) -> SsimFile:
    """Columns count bytes, so a file without a byte-order mark is read as Latin-1, a character a byte."""
    encoding = marked_encoding(data) or "latin-1"
    text = data.decode(encoding, errors="replace")
    mark = "\ufeff" if text.startswith("\ufeff") else ""
    text = text.removeprefix(mark)
    has_line_ends = re.search(r"[\r\n]", text.rstrip("\r\n\x1a"))
    length = "*" if has_line_ends else f"{{0,{RECORD_LENGTH}}}"
    pieces = re.findall(rf"([^\r\n]{length})(\r\n|\r|\n|)", text)
    return SsimFile([Record(line, *piece) for line, piece in enumerate(pieces, 1) if any(piece)], encoding, mark)


def looks_like_ssim(opening: str) -> bool:
    return bool(re.search(r"^(?:1AIRLINE STANDARD|3.{13}(?:\d\d[A-Z]{3}\d\d){2})", opening, re.MULTILINE))
