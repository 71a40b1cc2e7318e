"""Words that turn up in cells, in English, German, French and Spanish, and some in the other languages of trackers."""

import re
import unicodedata
from typing import TypeVar

from projects.portfolio.document import LinkType

Meaning = TypeVar("Meaning")


def plain(text: str) -> str:
    """Without case, accents or punctuation, so that `Durée (j)` is `duree j`."""
    letters = text if text.isascii() else unicodedata.normalize("NFKD", text)
    return " ".join(re.findall(r"[^\W_]+|[%#]", re.sub("[\u0300-\u036f]", "", letters.casefold())))


def by_word(meanings: dict[Meaning, str], separator: str | None = None) -> dict[str, Meaning]:
    """Turns lists of words, by their meaning, into meanings by word."""
    return {plain(word): meaning for meaning, words in meanings.items() for word in words.split(separator)}


# "m" is minutes and "s" is weeks (semaines, semanas), as in MS Project.
TIME_UNITS = by_word(
    {
        "minute": "m min mins minute minutes minuten minuto minutos minuti minuut мин 分 分钟 분",
        "hour": "h hr hrs hour hours std stunde stunden heure heures hora horas "
        "ora ore uur uren godz ч час часа часов 時間 小时 시간",
        "day": "d dy dys day days wd workday workdays t tg tag tage tagen at arbeitstag arbeitstage werktage "
        "j jr jrs jour jours dia dias "
        "g gg giorno giorni dag dagen dagar dager dage dni dzień д дн день дня дней 日 天 일",
        "week": "w wk wks week weeks wo woche wochen s sm sem sems semaine semaines semana semanas "
        "sett settimana settimane weken нед 週 周 주",
        "month": "mo mon mons mth mths month months monat monate monaten mois ms mes meses",
    }
)
# What sizes a machine, as in “20 t crane”.
MEASURES = (
    "t|te|tons?|tonne[sr]?|kg|lbs?|[cm]?m|m[23³]|met(?:er|re)|ft|foot|in|inch|l|lit(?:er|re)|k[nw]|kva|hp|v|bar|"
    "ax[ie]s|achs|axle|seat(?:er)?|phase|d"
)
_LINK_TYPES: dict[LinkType, str] = {"FS": "fs ea fd fc", "SS": "ss aa dd cc", "FF": "ff ee", "SF": "sf ae df cf"}
LINK_TYPES = by_word(_LINK_TYPES)
LINK_NAMES = {"FS": "finish to start", "SS": "start to start", "FF": "finish to finish", "SF": "start to finish"}
MONTHS = by_word(
    {
        1: "jan january januar janner janv janvier ene enero gen gennaio janeiro januari sty янв",
        2: "feb february februar fev fevr fevrier febrero febbraio fevereiro februari lut фев февр",
        3: "mar march mrz marz maerz mars marzo marco mrt maart мар",
        4: "apr april avr avril abr abril aprile kwi апр",
        5: "may mai mayo mag maggio maio mei maj май мая",
        6: "jun june juni juin junio giu giugno junho cze июн",
        7: "jul july juli juil juill juillet julio lug luglio julho lip июл",
        8: "aug august aou aout ago agosto augustus sie авг",
        9: "sep sept september septembre septiembre set settembre setembro wrz сен сент",
        10: "oct october okt oktober octobre octubre ott ottobre out outubro paz окт",
        11: "nov november novembre noviembre novembro lis ноя нояб",
        12: "dec december dez dezember decembre dic diciembre dicembre dezembro gru дек",
    }
)
DAYS_OF_WEEK = by_word(
    {
        0: "mo mon monday montag lu lun lundi lunes",
        1: "tu tue tues tuesday di die dienstag ma mar mardi martes",
        2: "we wed wednesday mi mit mittwoch me mer mercredi mie miercoles",
        3: "th thu thur thurs thursday do don donnerstag je jeu jeudi ju jue jueves",
        4: "fr fri friday fre freitag ve ven vendredi vi vie viernes",
        5: "sa sat saturday sam samstag samedi sab sabado",
        6: "su sun sunday so son sonntag dim dimanche dom domingo",
    }
)
YES = frozenset(["yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai", "si", "verdadero", "v", "sim"])
NO = frozenset(["no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso", "nao"])
NOTHING = frozenset(["-", "--", "–", "—", "na", "n/a", "nv", "nc", "nod", "none", "null", "keine", "aucun", "ninguna"])
