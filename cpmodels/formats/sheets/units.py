"""The units that a header or a cell states: of time, of volume, and whether a time is that of one piece."""

import re
from functools import lru_cache

from cpmodels.formats.sheets.grid import plain_words

SECONDS = {"millisecond": 0.001, "second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}
LITRES = {"l": 1, "hl": 100, "m3": 1000}
REMARK = re.compile(r"[(\[][^()\[\]]*[)\]]")


def _by_spelling(**spellings: str) -> dict[str, str]:
    return {word: unit for unit, words in spellings.items() for word in words.split()}


# No plan counts in months, years or shifts, but a header that does must not pass for one without a unit.
_TIME_WORDS = _by_spelling(
    millisecond="ms milliseconds",
    second="sec secs seconds sek sekunden seg segundos secondes secondi",
    minute="min mins mn minutes minuten minutos minuti",
    hour="h hr hrs hours std stunden horas heures ore uren",
    day="days workdays tage tagen arbeitstage dias jours giorni dagen",
    week="wk wks weeks wochen semanas semaines",
    month="months monate meses mois",
    year="years jahre anos",
    shift="shifts schichten turnos",
)
# These are units only when they stand alone: `(end of day)` and `(d.m.y)` state none.
_LONE_TIME_WORDS = _TIME_WORDS | _by_spelling(
    second="s second sekunde segundo seconde",
    minute="m minute minuto",
    hour="hour stunde hora heure uur",
    day="d j day tag dia jour",
    week="w kw week woche semana semaine",
    month="month",
    year="year",
    shift="shift",
)
_VOLUME_WORDS = _by_spelling(
    l="l lt ltr litre litres liter liters litro litros litri",
    hl="hl hectolitre hectolitres hectoliter hectoliters hektoliter hectolitros ettolitri",
    m3="m3 cbm",
    bbl="bbl bbls barrel barrels",
    gal="gal gals gallon gallons",
)
_PER = ("per", "pro", "por", "par", "je")
_PIECE_WORDS = frozenset({"each", "ea", "apiece", "piece", "pc"})
_BASES = _by_spelling(
    piece="piece pieces pc pcs pce unit units item part ea each stuck stk st pieza pza unidad ud peca unite",
    lot="lot batch order job operation op step run brew sud los auftrag lote setup change changeover wash",
)


def time_unit_named(word: str) -> str | None:
    return _LONE_TIME_WORDS.get("".join(plain_words(word)))


def is_unit(word: str) -> bool:
    return word in _TIME_WORDS or word in _VOLUME_WORDS


@lru_cache(maxsize=1024)
def time_unit_in(label: str) -> str | None:
    """The unit in `Duration (min)`, `Due in days`, `Due (hours from now)` or `Min per piece`."""
    if re.search(r"\bhh?[.:,]mm\b", label, re.IGNORECASE):
        return "h.mm"
    for remark in REMARK.findall(label):
        words = _before_per(remark)
        if "100" in words:
            return "hundredth"
        if len(words) == 1 and words[0] in _LONE_TIME_WORDS:
            return _LONE_TIME_WORDS[words[0]]
        if unit := next(filter(None, map(_TIME_WORDS.get, _words(remark))), None):
            return unit
    # Outside a remark only a last word is a unit: the `min` of `stop_min_gap` is none.
    title = REMARK.sub("", label)
    last_words = _before_per(title)[-1:] + _words(title)[-1:]
    return next(filter(None, map(_TIME_WORDS.get, last_words)), None)


@lru_cache(maxsize=1024)
def volume_unit_in(label: str) -> str | None:
    return next(filter(None, map(_VOLUME_WORDS.get, plain_words(label))), None)


@lru_cache(maxsize=1024)
def basis_in(label: str) -> str | None:
    """What a time is for: `piece`, `lot`, the word of any other basis (`kg`, `100`), or None if unsaid."""
    words = _words(label)
    before = _before_per(label)
    if after := words[len(before) + 1 :]:
        if after[0] in _BASES:
            return _BASES[after[0]]
        # The slash of `(load/unload)` is no rate.
        if "/" not in label or not _LONE_TIME_WORDS.keys().isdisjoint({*before[-1:], after[0]} - {"w"}):
            return after[0]
    if not _PIECE_WORDS.isdisjoint(words) or words[:2] == ["unit", "time"]:
        return "piece"
    return "lot" if {"total", "gesamt"} & set(words) else None


def _words(label: str) -> list[str]:
    return plain_words(label.replace("/", " per "))


def _before_per(label: str) -> list[str]:
    words = _words(label)
    return words[: next((at for at, word in enumerate(words) if word in _PER), len(words))]
