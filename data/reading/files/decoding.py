"""Bytes as text."""

import codecs
import re
from dataclasses import dataclass

from fleetplan.data.reading.findings import refusal

ASSUMED_CODE_PAGE = "cp1252"
ENCODING_FIX = "Save the file as UTF-8, or name its code page in the encoding setting (cp1250, cp1251, cp932, gbk...)."

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_OTHER_FORMATS = {b"PK\x03\x04": "a workbook or a zip archive", b"PAR1": "Parquet", b"\x1f\x8b": "gzip"}

# Other code pages read as cp1252 give stray symbols or whole words of accents, and UTF-8 gives pairs that begin with Ã.
_NOT_WESTERN = re.compile(r"[^\x00-\x7fÀ-ÖØ-öø-ÿŒœŠšŽž€£¥\xa0\u2013\u2019]|[À-ÿ]{3}|[ÂÃ][^\x00-\x7f]|[£¥][^\W\d]")


@dataclass(frozen=True)
class Text:
    content: str
    code_page_assumed: bool = False


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of unmarked UTF-16 show."""
    for encoding in _MARKED:
        if data.startswith(codecs.encode("\ufeff", encoding)):
            return encoding
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def decode(file: str, data: bytes, code_page: str | None) -> Text:
    for signature, format_name in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise refusal(file, f"is {format_name}, not text", "Unpack it, or give it the extension of its format.")
    marked = marked_encoding(data)
    for encoding in [marked] if marked else ["utf-8", *filter(None, [code_page])]:
        try:
            return Text(data.decode(encoding).lstrip("\ufeff"))
        except UnicodeDecodeError as error:
            row = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
    if marked or code_page:
        raise refusal(file, f"is not valid in the encoding {marked or code_page}", ENCODING_FIX, row)
    return Text(data.decode(ASSUMED_CODE_PAGE, errors="replace"), code_page_assumed=True)


def looks_western(text: str) -> bool:
    return not _NOT_WESTERN.search(text)
