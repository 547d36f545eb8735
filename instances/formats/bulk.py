"""A fast way to split a large CSV text into cells, with NumPy. It gives what `csv` gives, or gives up.

A Python string for each cell would take most of the time, so only the distinct cells of a block get one.
"""

import csv
import re
from collections.abc import Iterable

import numpy as np

from .grid import Codes, Numbering

_QUOTED = re.compile(r' *"((?:[^"\n]|"")*+)" *')
_MASKS = np.array([2 ** (8 * length) - 1 for length in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def split_in_bulk(blocks: Iterable[str], delimiter: str, line: int) -> Numbering | None:
    """None where quotation marks do more than enclose a cell on one line."""
    numbering = Numbering()
    for block in blocks:
        data = block.removesuffix("\n").encode() + b"\n" + bytes(8)
        starts, ends, widths = _cells(np.frombuffer(data, np.uint8), delimiter)
        if not len(ends) or ends[-1] != len(data) - 9 or (ends - starts).max() > csv.field_size_limit():
            return None
        if (found := _distinct(data, starts, ends - starts)) is None:
            return None
        codes, examples = found
        texts = [
            data[a:b].decode()
            for a, b in zip(starts[examples].tolist(), ends[examples].tolist(), strict=True)
        ]
        for place, text in enumerate(texts) if '"' in block else ():
            if quoted := _QUOTED.fullmatch(text):
                texts[place] = quoted[1].replace('""', '"')
            elif '"' in text:
                return None
        numbering.add(numbering.codes_of(texts)[codes], widths, np.arange(line, line + len(widths)))
        line += len(widths)
    return numbering


def _cells(data: Codes, delimiter: str) -> tuple[Codes, Codes, Codes]:
    """Where each cell starts and ends, and how many each row has."""
    ends = np.flatnonzero((data == ord(delimiter)) | (data == ord("\n")))
    if (quotes := data == ord('"')).any():
        ends = ends[~np.logical_xor.accumulate(quotes)[ends]]
    starts, last = np.concatenate(([0], ends + 1))[:-1], data[ends] == ord("\n")
    if delimiter == " ":
        kept = last | (starts < ends)
        starts, ends, last = starts[kept], ends[kept], last[kept]
    return starts, ends, np.diff(np.flatnonzero(last), prepend=-1)


def _distinct(data: bytes, starts: Codes, lengths: Codes) -> tuple[Codes, Codes] | None:
    """A number for each cell's content, and a cell for each number. None if two contents share a hash."""
    import pandas

    eights = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))

    def part(cells: Codes, offset: int) -> Codes:
        return np.asarray(eights[starts[cells] + offset] & _MASKS[np.minimum(lengths[cells] - offset, 8)])

    # Text has no zero byte, so a cell of up to eight bytes is its own hash.
    hashes, longer, tails = eights[starts] & _MASKS[np.minimum(lengths, 8)], np.arange(len(starts)), []
    for offset in range(8, lengths.max(), 8):
        longer = longer[lengths[longer] > offset]
        mixed = hashes[longer] * _MIXER
        tails.append((longer, part(longer, offset)))
        hashes[longer] = (mixed ^ (mixed >> np.uint64(29))) + tails[-1][1]
    codes, distinct = pandas.factorize(hashes)
    examples = np.zeros(len(distinct), np.int64)
    examples[codes[::-1]] = np.arange(len(codes))[::-1]
    if tails and (lengths[examples][codes] != lengths).any():
        return None
    # Each step of the hash can be undone, so cells with the same hash and the same tail are the same.
    for cells, tail in tails:
        shared = np.zeros(len(distinct), np.uint64)
        shared[numbers := codes[cells]] = tail
        if (shared[numbers] != tail).any():
            return None
    return codes, examples
