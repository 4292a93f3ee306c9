"""Makes the character models that settle doubtful letters: pruned n-grams, one for a script."""
import argparse
import string
import struct
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .clusters import as_seen, runs
from .common import MODEL_FOLDER, WORK
from .phrases import english_word, token
from .scripts import LATIN, RAISED, READ, VIETNAMESE_TEXT, Script
from .sources import load_text

FORMAT_VERSION = 1
#: The part of the slots that are used. Probing slows down sharply beyond it.
LOAD = 0.8
#: Costs are bytes, in sixteenths of a natural-log unit.
COST_SCALE = 16
#: The most words taken from each source; those not named give DEFAULT_WORDS.
WORDS = {"speeches": 700_000, "dictionary": 500_000, "sayings": 440_000, "novel": 210_000,
         "french": 300_000, "spanish": 250_000, "german": 200_000, "italian": 200_000,
         "other": 250_000, "words:american-english": 110_000, "words:french": 60_000,
         "programs": 40_000, "vietnamese": 80_000, "russian": 400_000}
DEFAULT_WORDS, DEFAULT_LIST_WORDS = 120_000, 15_000
#: Case, the value of a digit and the shape of a quote or dash are for the eye to decide.
FOLD = {**str.maketrans("‘’“”„–—İ", "''\"\"\"--i"), **dict.fromkeys(map(ord, RAISED), ord("²")),
        **dict.fromkeys(map(ord, string.digits + "٠١٢٣٤٥٦٧٨٩۴۵۶०१२३४५६७८९๐๑๒๓๔๕๖๗๘๙"), ord("0"))}

Keys = NDArray[np.uint64]
Numbers = NDArray[np.float64]


class Size(NamedTuple):
    order: int = 6
    symbol_bits: int = 8
    #: The table has two to this power of slots.
    slot_bits: int = 17


#: The Latin model serves some thirty languages. The symbols of the Han model are code points.
LATIN_SIZE, HAN_SIZE = Size(slot_bits=19), Size(3, 16, 18)


def folded(script: Script, text: str) -> str:
    """A Latin letter counts as its twin, since the twin's capital has another small letter."""
    twins = str.maketrans(script.twins[1::2], script.twins[::2])
    return script.spell(text).translate(twins).translate(FOLD).lower()


def symbols_of(script: Script) -> dict[int, int]:
    symbols = sorted(set(folded(script, script.alphabet)))
    assert len(symbols) < 256
    return {ord(char): index + 1 for index, char in enumerate(symbols)}


def corpus(script: Script) -> Keys:
    """In the order in which the network reads: from the left."""
    rng = Random(0)
    words = [token(rng) for _ in range(150_000 if script is LATIN else 15_000)]
    if script is not LATIN:
        words += [english_word(rng) for _ in range(15_000)]
    for name in filter(lambda source: source != "tricky", script.texts):
        is_list = name.startswith(("words:", "spelling:", "letters:"))
        text = load_text(name, script.name).split()
        wanted = WORDS.get(name, DEFAULT_LIST_WORDS if is_list else DEFAULT_WORDS)
        if script.table and not is_list or script is VIETNAMESE_TEXT and "vietnamese" in name:
            wanted = len(text)
        if is_list and script is not LATIN:
            wanted *= 3
        if script.table and is_list:
            wanted = 1000
        length = 1 if is_list else 200
        starts = range(0, len(text), length)
        for start in rng.sample(starts, min(len(starts), wanted // length)):
            words += text[start:start + length]
    if script.right_to_left:
        words = ["".join(as_seen(run) if backward else run for run, backward in runs(word, True))
                 for word in reversed(words)]
    if script.table:
        unspaced = "".join(words).translate(FOLD).lower()
        return np.frombuffer(unspaced.encode("utf-16-le"), "<u2").astype(np.uint64)
    codes = symbols_of(script)
    symbols = bytes(filter(None, map(codes.get, map(ord, folded(script, " ".join(words))))))
    return np.frombuffer(symbols, np.uint8).astype(np.uint64)


class Grams:
    """The n-grams of one length. A key has `bits` for each symbol, the latest lowest."""

    def __init__(self, occurrences: Keys, length: int, bits: int, shorter: "Grams | None"
                 ) -> None:
        self.keys, counts = np.unique(occurrences, return_counts=True)
        self.backoff: Numbers = np.ones(len(self.keys))
        self.kept = np.ones(len(self.keys), bool)
        if shorter is None:
            self.chance: Numbers = counts / counts.sum()
            self.gain: Numbers = np.full(len(self.keys), np.inf)
            return
        self.context = np.searchsorted(shorter.keys, self.keys >> np.uint64(bits))
        self.suffix = np.searchsorted(shorter.keys,
                                      self.keys % np.uint64(2 ** (bits * length - bits)))
        self.lower: Numbers = shorter.chance[self.suffix]
        # Witten-Bell, leaning on the shorter gram: pages are not like this corpus.
        total = np.bincount(self.context, counts)[self.context]
        novelty = 4 * np.bincount(self.context)[self.context]
        self.chance = (counts + novelty * self.lower) / (total + novelty)
        # The square root keeps rare words in, where plain entropy would spend all on common ones.
        self.gain = np.sqrt(counts) * np.log(self.chance / self.lower)


def pruned_grams(symbols: Keys, size: Size) -> list[Grams]:
    levels: list[Grams] = []
    occurrences = symbols
    for length in range(1, size.order + 1):
        last = levels[-1] if levels else None
        levels.append(Grams(occurrences, length, size.symbol_bits, last))
        occurrences = occurrences[:-1] << np.uint64(size.symbol_bits) | symbols[length:]
    # A gram is worth as much as the best one that needs it as its context.
    for longer, shorter in zip(levels[:0:-1], levels[-2::-1]):
        np.maximum.at(shorter.gain, longer.context, longer.gain)
    kept = int(LOAD * 2 ** size.slot_bits)
    least = np.sort(np.concatenate([level.gain for level in levels]))[-kept]
    for shorter, level in zip(levels, levels[1:]):
        level.kept = level.gain > least
        here, below = (1 - np.bincount(level.context, chance * level.kept, len(shorter.keys))
                       for chance in (level.chance, level.lower))
        shorter.backoff = np.clip(here / np.maximum(below, 1e-9), 1e-6, 1)
    return levels


def cost(chances: Numbers) -> list[int]:
    return list(map(int, np.minimum(np.round(-np.log(chances) * COST_SCALE), 255)))


def hash_table(levels: list[Grams], size: Size) -> bytes:
    """Linear probing, with the hash of ocr/reader/ngrams.ts."""
    slots = [0] * 2 ** size.slot_bits
    for length, level in enumerate(levels, 1):
        keys, hashes = level.keys[level.kept], np.zeros(level.kept.sum(), np.uint32)
        for back in range(length):
            shifted = keys >> np.uint64(size.symbol_bits * back)
            symbols = shifted.astype(f"u{size.symbol_bits // 8}")
            hashes = (hashes ^ hashes >> 15 ^ symbols) * np.uint32(0x9e3779b1) + np.uint32(1)
        checks = (hashes ^ hashes >> 16) * np.uint32(0x85ebca6b) >> 16 | 1
        for slot, check, chance, backoff in zip(
                (hashes >> 32 - size.slot_bits).tolist(), checks.tolist(),
                cost(level.chance[level.kept]), cost(level.backoff[level.kept])):
            while slots[slot]:
                slot = (slot + 1) % len(slots)
            slots[slot] = check << 16 | backoff << 8 | chance
    return np.array(slots, "<u4").tobytes()


def write_language(script: Script, prefix: str) -> None:
    size = LATIN_SIZE if script is LATIN else HAN_SIZE if script.table else Size()
    if script.table:
        symbols = bytes(sum(bool(chr(code).encode(encoding, "ignore")) << bit
                            for bit, encoding in enumerate(("gb2312", "big5", "shift_jis")))
                        for code in range(0x4e00, 0xa000))
    else:
        codes = symbols_of(script)
        symbols = bytes([0] + [codes[ord(folded(script, char))] for char in script.alphabet])
    header = struct.pack("<IIII", FORMAT_VERSION, size.order, size.slot_bits, COST_SCALE)
    partial = WORK / "language.bin"
    partial.write_bytes(b"PLLM" + header + hash_table(pruned_grams(corpus(script), size), size)
                        + symbols)
    partial.replace(MODEL_FOLDER / f"{prefix}language.bin")


def main() -> None:
    scripts = {script.name: script for script in READ}
    scripts["vietnamese"] = VIETNAMESE_TEXT
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(scripts))
    WORK.mkdir(exist_ok=True)
    for name in parser.parse_args().names:
        write_language(scripts[name], "" if scripts[name] is LATIN else f"{name}_")


if __name__ == "__main__":
    main()
