"""Which Windows code page spells a file's words most like a language would."""

import unicodedata
from collections.abc import Sequence

# The letters beyond ASCII of a few languages for each page. Ties go to the earlier page.
_ALPHABETS = {
    "cp1252": ["äöüßé", "áéíóúñü", "àâæçèéêëîïôùûüœ", "áàâãçéêíóôõú", "àèéìòù", "åäöæøé"],
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýžäľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1254": ["çğıİöşü"],
}
_SCRIPTS = {
    "cp1251": ("CYRILLIC",),
    "cp1253": ("GREEK",),
    "cp932": ("CJK", "HIRAGANA", "KATAKANA"),
    "cp949": ("HANGUL",),
    "gbk": ("CJK",),
}
_SIGNS = "€£°±×§·–—‘’“”„«»…™®©µºª²³¿¡№\xa0"  # noqa: RUF001


def likeliest(words: Sequence[bytes]) -> str | None:
    """The page under which the most words look right, or None if under each most look wrong."""
    scores = {page: _score(words, page) for page in (*_ALPHABETS, *_SCRIPTS)}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > len(words) / 2 else None


def _score(words: Sequence[bytes], page: str) -> float:
    texts = [word.decode(page, "replace") for word in words]
    if any("\ufffd" in text[:-1] for text in texts):
        return 0
    if page in _SCRIPTS:
        return sum(_is_in_script(text, _SCRIPTS[page]) for text in texts)
    # A file may mix languages, but one language for all its words is better evidence.
    fits = [[_latin_fit(text, alphabet) for text in texts] for alphabet in _ALPHABETS[page]]
    return 0.75 * sum(map(max, zip(*fits, strict=True))) + 0.25 * max(map(sum, fits))


def _latin_fit(word: str, alphabet: str) -> float:
    """A word of nothing but accents is more often another script."""
    foreign = [letter for letter in word if not letter.isascii() and letter not in _SIGNS]
    known = all(letter in alphabet or letter.lower() in alphabet for letter in foreign)
    return known * (1 if len(foreign) < 3 or len(foreign) < len(word) else 0.6)


def _is_in_script(word: str, scripts: tuple[str, ...]) -> bool:
    letters = word.strip(_SIGNS)
    cased = word[1:] in (word[1:].lower(), word[1:].upper())
    return (
        bool(letters)
        and cased
        and all(unicodedata.name(letter, "").startswith(scripts) for letter in letters)
    )
