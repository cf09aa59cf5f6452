"""Telling the legacy code pages apart."""

import re
from typing import NamedTuple

from sim.files import decode_text

SAMPLE_BYTES = 20_000
WESTERN = ("cp1252", "latin-1")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*")
# Western words have an accent here and there. Words in other scripts have little else.
_OTHER_SCRIPT = re.compile(
    rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xff]){2}|(?<![A-Za-z])[\xa4-\xdf][\x40-\xff][\xa4-\xdf]"
)
_COMMON_CYRILLIC = set("оеаинтсрвлкмдпуяыьгзбчці")
# A code page, and the range of first bytes with which its everyday characters are encoded.
_EVERYDAY = {
    "cp932": ("euc_jp", 0xA1, 0xCF),
    "euc_jp": ("euc_jp", 0xA1, 0xCF),
    "cp949": ("euc_kr", 0xB0, 0xC8),
    "gb18030": ("gb2312", 0xB0, 0xD7),
    "cp950": ("big5", 0xA4, 0xC6),
}
_CYRILLIC = ("cp1251", "koi8_r", "cp866")
PLAUSIBLE = 0.75


class Decoded(NamedTuple):
    text: str
    encoding: str
    is_sure: bool = True


def decode(data: bytes, name: str, encoding: str | None) -> Decoded:
    """The text encodes back to the same bytes."""
    if encoding:
        try:
            return Decoded(data.decode(encoding), encoding)
        except LookupError:
            raise ValueError(f"--encoding: {encoding!r} is no text encoding") from None
        except UnicodeError as error:
            raise ValueError(f"{name} is not in {encoding}: {error}") from None
    text, encoding = decode_text(data, name)
    if encoding not in WESTERN:
        return Decoded(text, encoding)
    sample = _foreign_words(data)
    if encoding == WESTERN[0] and not _OTHER_SCRIPT.search(sample):
        return Decoded(text, encoding)
    ranked = _plausible_encodings(sample)
    for candidate in ranked:
        try:
            if (decoded := data.decode(candidate)).encode(candidate) == data:
                return Decoded(decoded, candidate, is_sure=len(ranked) == 1)
        except UnicodeError:
            continue
    return Decoded(text, encoding, is_sure=False)


def _foreign_words(data: bytes) -> bytes:
    """Digits would drown them."""
    words: list[bytes] = []
    size = 0
    for line in re.finditer(rb"[\x80-\xff][^\r\n]{0,2000}", data):
        found = _FOREIGN_WORD.findall(data[max(line.start() - 1, 0) : line.end()])
        words = words + found
        size = size + sum(map(len, found))
        if size > SAMPLE_BYTES:
            break
    return b" ".join(words)


def _plausible_encodings(sample: bytes) -> list[str]:
    """A header is too short for charset-normalizer to choose, so its candidates are sifted."""
    from charset_normalizer import from_bytes

    matches = from_bytes(sample + b" ", cp_isolation=[*_CYRILLIC, *_EVERYDAY], threshold=0.5)
    shares = {match.encoding: _everyday_share(str(match), match.encoding) for match in matches}
    return sorted((e for e in shares if shares[e] >= PLAUSIBLE), key=lambda e: -shares[e])


def _everyday_share(text: str, encoding: str) -> float:
    letters = [character for character in text if not character.isascii()]
    if encoding in _CYRILLIC:
        # In the wrong one of these, capitals and small letters change places.
        weights = {word: 1 if word[1:].islower() else 0.8 * word.isupper() for word in text.split()}
        common = (
            weights[word] for word in text.split() for c in word.lower() if c in _COMMON_CYRILLIC
        )
        return sum(common) / len(letters)
    standard, first, last = _EVERYDAY[encoding]
    codes = (letter.encode(standard, "ignore") for letter in letters)
    return sum(len(code) == 2 and first <= code[0] <= last for code in codes) / len(letters)
