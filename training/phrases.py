"""What a training line says: prose, word lists, and the numbers and codes of real documents."""
import re
import string
from random import Random

from .common import ACCENTED, ALPHABET, SIGNS
from .sources import load_texts

SOURCE_WEIGHTS = {
    "speeches": 15, "novel": 6, "sayings": 12, "dictionary": 7, "manual": 5, "legal": 2,
    "french": 10, "german": 4, "spanish": 6, "italian": 4, "portuguese": 2, "polish": 2, "czech": 2,
    "other": 2,
    "words:american-english": 10, "words:french": 3, "words:danish": 0.6, "words:dutch": 0.6,
    "words:italian": 0.6, "words:ngerman": 0.6, "words:polish": 0.6, "words:portuguese": 0.6,
    "words:spanish": 0.6, "words:swedish": 0.6,
}
#: 9 is any digit, N any but 0, A and a a letter, X a letter or digit, h a hex digit, R a Roman
#: numeral, w and W a word, ¤ a currency sign and ? any character. The rest stands for itself.
PATTERNS = """
9 9 N9 N9 N99 N999 1999 2099 1899 N9999 999999 99999999 9999999999999 N.9 N9.9 0.999 9.99 9.99 N9.99
N9.99 N99.99 0.00 N.00 N9.00 N,999 N9,999 N99,999 N,999,999 N,999.99 N.999,99 N9,99 -N9.99 +N.9
¤N9 ¤N.99 ¤N9.99 ¤N99.99 ¤N,999.99 ¤N9,999 N9,99¤ (N9) (N,999) (N.9) (N9.9%) N9% N.9% N9.99% -N.9%
99/99/2099 9/99/99 99-99-99 2099-09-99 99.99.1999 19:99 09:99:99 N:99 999-9999 (999) 999-999-9999
#N9999 #N No. N° N. N) (N) (a) a) A. A.A. a.a. [N] [N9] N.N.N vN.9.9 N9-N9 N99–N99 1999-99 N/N Nx xN
N×N9 N9°A ±0.9 N½ N¼ N¾ §N9 ¶N ©2099 W® W™ Nº Nª N9¢ N9µa N9th 1st 2nd 3rd N9aa N99ms N9AA 1 1 0 I
AA AAA AAAA AAA: AAA-9999 AA999999 A9 A9A XXXXXX XXXX-XXXX 999999-A hhhhhhh hhhhhhhhhhhh 0xhhhh
R R R. w@w.com w.w@w.org www.w.com https://w.org/w/w /w/w /w/v9/w w/w.aa:N99 w.aaa w_w w_w_9 wW W_W
--w -a w=N999 w=w w() w(w); w[9] [w] {w} <w> </w> "w" 'w' (w) w: W: W: W, W. w; w! w/w w-w W-W
$w %w *w* *** w* W† `w` ~/w A:\\w\\w ~N9 ^w a+a=N w&w & & @ - - – — • • · | / = + * < > <= => : ...
99W2099 N0AA N00AA N0aa N00a AA0000999 A00099 000999 0000000999 N,000 N0,000 N00 N.00 0.00 11
(A) (AA) [w] [W] w, ..... N9.N9.9.N99 ??? ????? ?
""".split()


class Phrases:
    def __init__(self) -> None:
        self.texts = load_texts()

    def token(self, rng: Random) -> str:
        choices = {"9": string.digits, "N": "1123456789", "A": string.ascii_uppercase,
                   "a": string.ascii_lowercase, "X": string.ascii_uppercase + string.digits * 2,
                   "h": "0123456789abcdef", "¤": "$$$$€€££¥", "?": ALPHABET[1:95] + SIGNS,
                   "R": "I II III IV V VI VII VIII IX X XI XII XIV XXIII ii iii iv vi xi".split()}

        def fill(match: re.Match[str]) -> str:
            if match[0] in "wW":
                word = self.run(rng, rng.choice(("manual", "words:american-english")), 1)[0]
                word = re.sub(r"'s$|\W", "", word).lower() or "a"
                return word if match[0] == "w" else word.capitalize()
            return rng.choice(choices[match[0]]) if match[0] in choices else match[0]

        return re.sub(r"www|No\.|https|^19(?=99)|.", fill, rng.choice(PATTERNS))

    def run(self, rng: Random, source: str, count: int) -> list[str]:
        words = self.texts[source]
        if source.startswith("words:"):
            return [word.removesuffix("'s") for word in rng.choices(words, k=count)]
        start = rng.randrange(len(words) - count)
        return words[start:start + count]

    def line(self, rng: Random, token_share: float, capitals_share: float) -> list[str]:
        """More words than fit on a line."""
        source = rng.choices(list(SOURCE_WEIGHTS), list(SOURCE_WEIGHTS.values()))[0]
        words = self.run(rng, source, 22)
        if rng.random() < 0.04:
            words = [with_rare_letters(rng, word) for word in words]
        if rng.random() < 0.3:
            words = [word + rng.choice(",,,..;:!?-") if word.isalpha() and rng.random() < 0.15
                     else word for word in words]
        case = rng.random()
        if case < capitals_share:
            words = [capitals(word) for word in words]
        elif case < capitals_share + 0.14:
            words = [capitals(word) if rng.random() < 0.15 else capitals(word[0]) + word[1:]
                     for word in words]
        words = [self.token(rng) if rng.random() < token_share else word for word in words]
        text = " ".join(words)
        return (with_typography(rng, text) if rng.random() < 0.6 else text).split()


def with_loose_punctuation(rng: Random, words: list[str]) -> list[str]:
    """As many typists wrote: stops, commas and dashes stand between spaces."""
    text = " ".join(word + rng.choice(",.-") if rng.random() < 0.12 else word for word in words)
    return re.sub(r"(?<=\w)([,.;:?!-])(?= )", r" \1", text).split()


def capitals(word: str) -> str:
    return "".join(char if char in "µß" else char.upper() for char in word)


def with_rare_letters(rng: Random, word: str) -> str:
    """Gives every letter of the alphabet its examples, also in languages with no text here."""
    rare = ACCENTED + "ßıİ" + ACCENTED.upper()[rng.randrange(8)::8] + "jqxzJQXZ"
    return "".join(rng.choice(rare) if rng.random() < 0.25 else char for char in word)


def with_typography(rng: Random, text: str) -> str:
    opening, closing = tuple(rng.choices(("“”", "«»", "„“", "‘’"), (12, 3, 1, 1))[0])
    if rng.random() < 0.12:
        text = re.sub(r"^(\S+) (\S+(?: \S+)?)", r'\1 "\2"', text)
    if rng.random() < 0.06:
        text = re.sub(r"^(\S+ \S+) ", rng.choice((r"\1--", r"\1 -- ", r"--\1 ")), text)
    text = re.sub(r'(?<![^\s(])"', opening, text).replace('"', closing)
    text = re.sub(r"(?<![^\s(])['`]", "‘", text).replace("'", "’")
    return re.sub(r"(?<!-)--(?!-)", rng.choice("———–"), text)
