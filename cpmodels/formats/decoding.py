"""From a file's bytes to its text."""

import codecs
import re

from cpmodels.base.errors import InputError
from cpmodels.formats.code_pages import likeliest
from cpmodels.formats.files import Notice

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CURE = 'save the file as UTF-8 (in Excel: "CSV UTF-8")'


def decode(data: bytes, notice: Notice, *, may_be_empty: bool = False) -> str:
    """UTF-8, UTF-16 and UTF-32 show what they are. A Windows code page does not, so a notice names it."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            raise InputError(f"line {line}: the text is damaged or cut short; {_CURE}") from None
        text = "\0" if b"\0" in data else _in_a_code_page(data, line, notice)
    if "\0" in text:
        raise InputError("line 1: this is not a text file")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if not may_be_empty and (not text or text.isspace()):
        raise InputError("line 1: the file is empty")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes of its ASCII letters.
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > len(data[:200]) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _in_a_code_page(data: bytes, line: int, notice: Notice) -> str:
    words = list(dict.fromkeys(re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]{0,40}", data[: 2**22])))
    # Words of valid UTF-8 show a damaged file, which no code page would mend.
    damaged = sum(word.decode(errors="ignore").encode() == word for word in words) * 4 > len(words)
    page = None if damaged else likeliest(words[:2000])
    try:
        text = data.decode(page or "utf-8")
    except UnicodeDecodeError:
        raise InputError(
            f"line {line}: the text is not UTF-8, and its encoding is unclear; {_CURE}"
        ) from None
    sample = b" ".join(words[:3]).decode(page or "utf-8", "replace")
    notice(f"line {line} is not UTF-8; read the file as Windows {page}. If {sample!r} is wrong, {_CURE}")
    return text
