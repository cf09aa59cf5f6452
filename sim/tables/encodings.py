"""Telling the legacy code pages apart."""

import re
from typing import NamedTuple

from sim.errors import InputError
from sim.files import decode_text

SAMPLE_BYTES = 20_000
WESTERN = ("cp1252", "latin-1")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*")
# Western words have an accent here and there. Words in other scripts have little else.
_OTHER_SCRIPT = re.compile(
    rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xff]){2}|(?<![A-Za-z])[\xa4-\xdf][\x40-\xff][\xa4-\xdf]"
)
_COMMON_CYRILLIC = set("оеаинтсрвлкмдпуяыьгзбчці")


class _Everyday(NamedTuple):
    """A code page, and the range of first bytes with which it encodes everyday characters."""

    encoding: str
    low: int
    high: int

    def includes(self, character: str) -> bool:
        code = character.encode(self.encoding, "ignore")
        return len(code) == 2 and self.low <= code[0] <= self.high


_EVERYDAY = {
    "cp932": _Everyday("euc_jp", low=0xA1, high=0xCF),
    "euc_jp": _Everyday("euc_jp", low=0xA1, high=0xCF),
    "cp949": _Everyday("euc_kr", low=0xB0, high=0xC8),
    "gb18030": _Everyday("gb2312", low=0xB0, high=0xD7),
    "cp950": _Everyday("big5", low=0xA4, high=0xC6),
}
_CYRILLIC = ("cp1251", "koi8_r", "cp866")
PLAUSIBLE = 0.75


class Decoded(NamedTuple):
    text: str
    encoding: str
    is_sure: bool = True


def decode(data: bytes, name: str, encoding: str | None) -> Decoded:
    """Decode with the given encoding, or guess one. The text encodes back to the same bytes."""
    if encoding:
        try:
            return Decoded(data.decode(encoding), encoding)
        except LookupError:
            raise InputError(f"--encoding: {encoding!r} is no text encoding") from None
        except UnicodeError as error:
            raise InputError(f"{name} is not in {encoding}: {error}") from None
    text, encoding = decode_text(data, name)
    if encoding not in WESTERN:
        return Decoded(text, encoding)
    sample = _foreign_words(data)
    if encoding == WESTERN[0] and not _OTHER_SCRIPT.search(sample):
        return Decoded(text, encoding)
    candidates = _plausible_encodings(sample)
    for candidate in candidates:
        try:
            decoded = data.decode(candidate)
            if decoded.encode(candidate) == data:
                return Decoded(decoded, candidate, is_sure=len(candidates) == 1)
        except UnicodeError:
            continue
    return Decoded(text, encoding, is_sure=False)


def _foreign_words(data: bytes) -> bytes:
    """Return a sample of only the words that are not ASCII, which the digits would drown."""
    words: list[bytes] = []
    size = 0
    for line in re.finditer(rb"[\x80-\xff][^\r\n]{0,2000}", data):
        start = max(line.start() - 1, 0)
        found = _FOREIGN_WORD.findall(data[start : line.end()])
        words += found
        size += sum(map(len, found))
        if size > SAMPLE_BYTES:
            break
    return b" ".join(words)


def _plausible_encodings(sample: bytes) -> list[str]:
    """Return the encodings that the sample could be in, the likeliest first.

    A header is too short for charset-normalizer to choose, so its candidates are sifted.
    """
    from charset_normalizer import from_bytes

    matches = from_bytes(sample + b" ", cp_isolation=[*_CYRILLIC, *_EVERYDAY], threshold=0.5)
    shares = {match.encoding: _everyday_share(str(match), match.encoding) for match in matches}
    plausible = [encoding for encoding, share in shares.items() if share >= PLAUSIBLE]
    return sorted(plausible, key=lambda encoding: -shares[encoding])


def _everyday_share(text: str, encoding: str) -> float:
    """Return the share of common characters among those that are not ASCII."""
    letters = [character for character in text if not character.isascii()]
    if encoding in _CYRILLIC:
        weights: list[float] = []
        for word in text.split():
            weight = _case_weight(word)
            weights += [weight for letter in word.lower() if letter in _COMMON_CYRILLIC]
        return sum(weights) / len(letters)
    everyday = _EVERYDAY[encoding]
    return sum(map(everyday.includes, letters)) / len(letters)


def _case_weight(word: str) -> float:
    """Rate a word's letter case: in the wrong Cyrillic code page, the cases change places."""
    if word[1:].islower():
        return 1
    if word.isupper():
        return 0.8
    return 0.0
