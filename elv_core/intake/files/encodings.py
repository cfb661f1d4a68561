"""Bytes to text, in whichever encoding Windows, a Mac or a spreadsheet chose."""

import codecs
import re

from elv_core.errors import InputError, Remark
from elv_core.language import _

# UTF-32 comes first, as its little-endian mark begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What Excel's CSV, "CSV (Macintosh)" and "CSV (MS-DOS)" write in Canada. On a short list, a general detector is
# often wrong among these, while counting French letters is not.
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp863")
_EXPECTED = "àâçéèêëîïôùûüœÀÂÇÉÈÊËÎÏÔÙÛÜŒ’«»“”–—°…\N{NO-BREAK SPACE}"
_ODD = re.compile(f"[^\\x00-\\x7f{_EXPECTED}]|(?<=[a-z])[À-ÜŒ]|(?<=[a-z])[“”«»](?=[a-z])")
_GARBLED = re.compile("Ã[\x80-\xbf‰€‡Ž\u02c6]|^ï»¿")
_SAMPLE_BYTES = 200_000
_NOT_TEXT = _("This file is neither text nor a workbook. Save it from your spreadsheet as xlsx or CSV.")


def decode(content: bytes) -> tuple[str, list[Remark]]:
    """The text, and a warning wherever its accents may be wrong."""
    remarks: list[Remark] = []
    try:
        text = content.removeprefix(codecs.BOM_UTF8).decode(_wide_encoding(content) or "utf-8")
    except UnicodeDecodeError as error:
        if _wide_encoding(content):
            raise InputError(_NOT_TEXT) from error
        text, remarks = _from_code_page(content.removeprefix(codecs.BOM_UTF8))
    text = text.rstrip("\x00\x1a")  # padding and end marks of old exports
    if "\x00" in text:
        raise InputError(_NOT_TEXT)
    if mended := _ungarbled(text):
        text, remarks = mended, [Remark(_('Garbled accents, such as "Ã©" for "é", were mended.'))]
    return text.lstrip("\ufeff"), remarks


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or else by the zero in every other byte."""
    if marked := next((encoding for mark, encoding in _MARKS.items() if content.startswith(mark)), None):
        return marked
    start = content[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _from_code_page(content: bytes) -> tuple[str, list[Remark]]:
    sample = content[:_SAMPLE_BYTES]
    code_page = min(_CODE_PAGES, key=lambda name: len(_ODD.findall(_decode_mixed(sample, name))))
    text = _decode_mixed(content, code_page)
    odd = _ODD.search(text)
    if not odd and code_page == "cp1252":
        return text, []
    doubt = odd or re.search(r"[^\x00-\x7f]", text)
    example = " ".join(text[max(0, doubt.start() - 8) : doubt.end() + 8].split()) if doubt else ""
    advice = _(
        'The file does not name its encoding. If "{text}" looks wrong, save it as xlsx or "CSV UTF-8".', text=example
    )
    return text, [Remark(advice)]


def _decode_mixed(content: bytes, code_page: str) -> str:
    """Rows appended from another file may be in UTF-8 while the rest is not."""
    if not re.search(rb"\xc3[\x80-\xbf]", content):
        return content.decode(code_page, "replace")
    strays = {0xDC00 + byte: bytes([byte]).decode(code_page, "replace") for byte in range(0x80, 0x100)}
    return content.decode(errors="surrogateescape").translate(strays)


def _ungarbled(text: str) -> str | None:
    """Undo what Excel does to a UTF-8 file that it opens as Windows text and saves again."""
    try:
        return text.encode("cp1252").decode() if _GARBLED.search(text) else None
    except UnicodeError:
        return None
