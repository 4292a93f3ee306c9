"""Makes the character model that settles doubtful letters: pruned n-grams over all languages."""
import string
import struct
from random import Random

import numpy as np
from numpy.typing import NDArray

from .common import ALPHABET, MODEL_FOLDER, WORK
from .phrases import Phrases

FORMAT_VERSION = 1
ORDER = 6
SLOT_BITS = 19
KEPT = int(0.8 * 2 ** SLOT_BITS)
#: Costs are bytes, in sixteenths of a natural-log unit.
COST_SCALE = 16
#: The most words taken from each source; those not named give DEFAULT_WORDS.
WORDS = {"speeches": 700_000, "dictionary": 500_000, "sayings": 440_000, "novel": 210_000,
         "french": 300_000, "spanish": 250_000, "german": 200_000, "italian": 200_000,
         "other": 250_000, "words:american-english": 110_000, "words:french": 60_000}
DEFAULT_WORDS, DEFAULT_LIST_WORDS = 120_000, 15_000
#: Case, the value of a digit and the shape of a quote or dash are for the eye to decide.
FOLD = str.maketrans(string.digits + "‘’“”„–—İ", "0" * 10 + "''\"\"\"--i")

Keys = NDArray[np.uint64]
Numbers = NDArray[np.float64]


def folded(text: str) -> str:
    return text.translate(FOLD).lower()


SYMBOL_OF = {char: index + 1 for index, char in enumerate(sorted(set(folded(ALPHABET))))}


def corpus() -> Keys:
    phrases, rng = Phrases(), Random(0)
    words = [phrases.token(rng) for _ in range(150_000)]
    for name, text in phrases.texts.items():
        wanted = WORDS.get(name, DEFAULT_LIST_WORDS if "words:" in name else DEFAULT_WORDS)
        length = 1 if "words:" in name else 200
        starts = range(0, len(text), length)
        for start in rng.sample(starts, min(len(starts), wanted // length)):
            words += text[start:start + length]
    codes = {ord(char): symbol for char, symbol in SYMBOL_OF.items()}
    symbols = folded(" ".join(words)).translate(codes).encode("latin-1")
    return np.frombuffer(symbols, np.uint8).astype(np.uint64)


class Grams:
    """The n-grams of one length. A key has a byte for each symbol, the latest lowest."""

    def __init__(self, occurrences: Keys, length: int, shorter: "Grams | None") -> None:
        self.keys, counts = np.unique(occurrences, return_counts=True)
        self.backoff: Numbers = np.ones(len(self.keys))
        self.kept = np.ones(len(self.keys), bool)
        if shorter is None:
            self.chance: Numbers = counts / counts.sum()
            self.gain: Numbers = np.full(len(self.keys), np.inf)
            return
        self.context = np.searchsorted(shorter.keys, self.keys >> np.uint64(8))
        self.suffix = np.searchsorted(shorter.keys, self.keys % np.uint64(256 ** (length - 1)))
        self.lower: Numbers = shorter.chance[self.suffix]
        # Witten-Bell, leaning on the shorter gram: pages are not like this corpus.
        total = np.bincount(self.context, counts)[self.context]
        novelty = 4 * np.bincount(self.context)[self.context]
        self.chance = (counts + novelty * self.lower) / (total + novelty)
        # The square root keeps rare words in, where plain entropy would spend all on common ones.
        self.gain = np.sqrt(counts) * np.log(self.chance / self.lower)


def pruned_grams(symbols: Keys) -> list[Grams]:
    levels: list[Grams] = []
    occurrences = symbols
    for length in range(1, ORDER + 1):
        levels.append(Grams(occurrences, length, levels[-1] if levels else None))
        occurrences = occurrences[:-1] << np.uint64(8) | symbols[length:]
    # A gram is worth as much as the best one that needs it as its context.
    for longer, shorter in zip(levels[:0:-1], levels[-2::-1]):
        np.maximum.at(shorter.gain, longer.context, longer.gain)
    least = np.sort(np.concatenate([level.gain for level in levels]))[-KEPT]
    for shorter, level in zip(levels, levels[1:]):
        level.kept = level.gain > least
        here, below = (1 - np.bincount(level.context, chance * level.kept, len(shorter.keys))
                       for chance in (level.chance, level.lower))
        shorter.backoff = np.clip(here / np.maximum(below, 1e-9), 1e-6, 1)
    return levels


def cost(chances: Numbers) -> list[int]:
    return list(map(int, np.minimum(np.round(-np.log(chances) * COST_SCALE), 255)))


def hash_table(levels: list[Grams]) -> bytes:
    """Linear probing, with the hash of ocr/reader/language.ts."""
    slots = [0] * 2 ** SLOT_BITS
    for length, level in enumerate(levels, 1):
        keys, hashes = level.keys[level.kept], np.zeros(level.kept.sum(), np.uint32)
        for back in range(length):
            symbols = (keys >> np.uint64(8 * back)).astype(np.uint8)
            hashes = (hashes ^ hashes >> 15 ^ symbols) * np.uint32(0x9e3779b1) + np.uint32(1)
        checks = (hashes ^ hashes >> 16) * np.uint32(0x85ebca6b) >> 16 | 1
        for slot, check, chance, backoff in zip(
                (hashes >> 32 - SLOT_BITS).tolist(), checks.tolist(),
                cost(level.chance[level.kept]), cost(level.backoff[level.kept])):
            while slots[slot]:
                slot = (slot + 1) % len(slots)
            slots[slot] = check << 16 | backoff << 8 | chance
    return np.array(slots, "<u4").tobytes()


def main() -> None:
    WORK.mkdir(exist_ok=True)
    symbols = bytes([0] + [SYMBOL_OF[folded(char)] for char in ALPHABET])
    partial = WORK / "language.bin"
    partial.write_bytes(b"PLLM" + struct.pack("<IIII", FORMAT_VERSION, ORDER, SLOT_BITS, COST_SCALE)
                        + hash_table(pruned_grams(corpus())) + symbols)
    partial.replace(MODEL_FOLDER / "language.bin")


if __name__ == "__main__":
    main()
