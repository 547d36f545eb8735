"""Numbers as spreadsheets write them: with a decimal comma, or with grouped thousands."""

import re

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief

_OTHER = {".": ",", ",": "."}
_FULL_WIDTH = {code: code - 0xFEE0 for code in (0xFF0E, *range(0xFF10, 0xFF1A))}
_PLAIN = re.compile(r"\d*\.?\d*")


def plain_number(text: str, mark: str, what: str = "weight") -> str:
    """`text` with a decimal point and no grouping. What fits no such form stays as it is, or is refused."""
    if mark == "." and _PLAIN.fullmatch(text):
        return text
    text = text.translate(_FULL_WIDTH)
    separators = f"[{_OTHER[mark]} \u00a0\u202f\u2009'\u2019]"
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({separators}\d{{3}})+(\{mark}\d*)?", text):
        text = re.sub(separators, "", text)
    elif _OTHER[mark] in text and re.fullmatch(r"[\d.,eE+-]+", text):
        raise InputError(f"the {what} {brief(text)} does not fit the decimal mark {mark!r} of this file")
    return text.replace(mark, ".") if re.fullmatch(r"[\d.,eE+-]+", text) else text


def decimal_mark(numbers: dict[str, int], delimiter: str, what: str) -> str:
    """The mark that a column's numbers show, each given with its line. Only 1,234 and 1.234 show none."""
    shown: dict[str, str] = {}
    doubtful: dict[str, str] = {}
    for text, line in sorted(numbers.items(), key=lambda entry: entry[1]):
        if "." in shown and "," not in text and text.count(".") < 2:
            continue
        marks = re.findall("[.,]", text) if re.fullmatch(r"[\d.,eE+\s'\u2019-]+", text) else []
        if not marks:
            continue
        place = f"line {line}: the {what} {brief(text)}"
        if re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", text):
            doubtful.setdefault(marks[0], place)
        else:
            shown.setdefault(_OTHER[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1], place)
    if len(shown) == 2:
        raise InputError(f"{shown[',']} needs a decimal comma, but {shown['.'].replace(':', ' has', 1)}")
    if shown:
        return next(iter(shown))
    usual = "," if delimiter == ";" else "."
    if _OTHER[usual] in doubtful:
        raise InputError(
            f"{doubtful[_OTHER[usual]]} may have a decimal mark or grouped thousands; "
            'say which mark is decimal with --decimal "." or --decimal ","'
        )
    return usual
