"""What a training line says: prose, word lists, and the numbers and codes of real documents."""
import re
import string
import unicodedata
from random import Random

from .scripts import ACCENTED, ASCII, LATIN, RAISED, SIGNS, VIETNAMESE, Script
from .sources import load_text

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
(A) (AA) [w] [W] w, ... N9.N9.9.N99 ??? ????? ?
|| && != == >= += -> => :: // /* */ { } }; ]; ), | | $ $ # > >>> \\ w["w"] w['w'] *.aaa -aa
""".split()
PROGRAM_PATTERNS = """
w w w w w w w w a a 9 N9 N9: 9; $ $w ${w} -a -a -aa --w --w=w ./w ~/w/w ../w/*.aaa /w/ *.aa w/*/w
w.w w_w w(w) w(a): w() w[a] w[9] w['w'] a['w'] w["w"] a["w"] w('w', w("w") 'w' 'w': "w" "w", `w`
>= <= >= <= != -> => {w} {'w': } w; a; w: &w *w !w #w @w a++ w->w <w> </w> 2>&1 \\a
""".split()
#: Stands for a row of dots that leads the eye to a page number, and is not read.
LEADER = "\u2026\u2026"
#: Characters of a source that are more than any line holds.
LINE_CHARACTERS = 150

OPERATORS = "= = = == != || | && + - * / // < > <= >= += -> ? :".split()
CHOICES = {"9": string.digits, "N": "1123456789", "A": string.ascii_uppercase,
           "a": string.ascii_lowercase, "X": string.ascii_uppercase + string.digits * 2,
           "h": "0123456789abcdef", "¤": "$$$$€€££¥", "?": ASCII[1:] + SIGNS,
           "R": "I II III IV V VI VII VIII IX X XI XII XIV XXIII ii iii iv vi xi".split()}


def run_of(rng: Random, text: str) -> list[str]:
    start = rng.randrange(len(text) - LINE_CHARACTERS)
    words = text[start:start + LINE_CHARACTERS].split()
    if len(words) > 3:
        return words[1:-1]
    # Text without spaces is cut anywhere but before a mark.
    while words[0] and unicodedata.category(words[0][0]).startswith("M"):
        words[0] = words[0][1:]
    return list(filter(None, words))


def english_word(rng: Random) -> str:
    source = load_text(rng.choice(("manual", "words:american-english")), LATIN.name)
    return re.sub(r"[^A-Za-z]", "", run_of(rng, source)[0]).lower() or "a"


def token(rng: Random) -> str:
    def fill(match: re.Match[str]) -> str:
        if match[0] in "wW":
            return english_word(rng) if match[0] == "w" else english_word(rng).capitalize()
        return rng.choice(CHOICES[match[0]]) if match[0] in CHOICES else match[0]

    return re.sub(r"www|No\.|https|^19(?=99)|.", fill, rng.choice(PATTERNS))


def code(rng: Random) -> str:
    """What nobody can guess: groups of letters and digits, with long runs of one character."""
    def digits() -> str:
        among = rng.choice(("0000123456789", "0000123456789", "01", string.digits))
        return "".join(rng.choices(among, k=rng.choice((1, 2, 2, 3, 4, 4, 7, 10))))

    def letters() -> str:
        return "".join(rng.choices(string.ascii_uppercase, k=rng.randint(1, 4)))

    def repeated() -> str:
        char = rng.choice("0000001111<<" + rng.choice(ASCII[1:].replace(".", "")))
        return char * rng.randint(2, 12)

    kind = rng.random()
    if kind < 0.14:
        return "".join(rng.choices("0123456789abcdef", k=rng.randint(6, 16)))
    if kind < 0.26:
        return "".join(
            rng.choice((english_word(rng).upper(), letters(), digits() + letters() + digits()))
            + "<" * rng.choice((0, 1, 1, 2, rng.randint(3, 20))) for _ in range(3))
    if kind < 0.31:
        return "".join(rng.choices("OO000I11lSB58Z2" + rng.choice(CHOICES["X"]) * 4,
                                   k=rng.randint(3, 8)))
    if kind < 0.56:
        # Where letters meet digits, the neighbours say nothing of a 0 or an O, a 1 or an I.
        first = rng.randrange(2)
        return "".join((letters, digits)[i % 2]()[:rng.choice((2, 2, 4, 10))]
                       for i in range(first, first + rng.randint(2, 5)))
    parts = rng.choices((digits, letters, repeated), (5, 2, 2), k=rng.randint(1, 4))
    return rng.choice(("", "", "", "", "-", "/", ",", ".")).join(part() for part in parts)


def program_word(rng: Random) -> str:
    """Of a shell or a program, where names are not words and each sign counts."""
    def name() -> str:
        if rng.random() < 0.5:
            return english_word(rng)
        return "".join(rng.choices(string.ascii_lowercase + "cceo", k=rng.randint(1, 4)))

    def fill(match: re.Match[str]) -> str:
        return name() if match[0] == "w" else rng.choice(CHOICES[match[0]])

    return re.sub("[wa9N]", fill, rng.choice(PROGRAM_PATTERNS + OPERATORS))


def lone(rng: Random) -> str:
    """What fills a cell of a table."""
    return rng.choice(rng.choices(
        ("0011" + string.digits, string.ascii_uppercase, string.ascii_lowercase, "{}[]()$%#&*+-=?"),
        (12, 4, 2, 2))[0]) + rng.choice(("", "", "", rng.choice(string.digits)))


def with_raised_digits(rng: Random, word: str) -> str:
    number = "".join(rng.choices(RAISED[1:] + RAISED[:4], k=rng.choice((1, 1, 2))))
    return rng.choice((word, word, word + rng.choice(".,"), rng.choice(("10", "10", "2", "x")),
                       rng.choice(("m", "m", "cm", "km")), token(rng),
                       f"{rng.randrange(2100)}{rng.choice('.,')}")) + number


class Phrases:
    def __init__(self, script: Script) -> None:
        self.script = script
        own = [char for char in script.letters if unicodedata.category(char)[0] == "L"]
        self.rare = (ACCENTED * 3 + ACCENTED.upper() + "ßıİjqxzJQXZ" * 3 if script.is_latin
                     else "".join(own))
        self.digits = "".join(char for char in script.letters if char.isdecimal())
        self.signs = "".join(char for char in script.letters
                             if unicodedata.category(char)[0] in "PS" and not script.is_latin)

    def source(self, rng: Random) -> str:
        texts = self.script.texts
        return rng.choices(list(texts), list(texts.values()))[0]

    def line(self, rng: Random, token_share: float, capitals_share: float, source: str = ""
             ) -> list[str]:
        """More words than fit on a line, in logical order."""
        source = source or self.source(rng)
        words = run_of(rng, load_text(source, self.script.name))
        if source == "programs":
            if rng.random() < 0.35:
                return [part for word in words for part in (
                    rng.choice((word, *string.ascii_lowercase[::rng.randint(1, 3)], *"cosvwxz"))
                    + rng.choice(("", "", "", ";", ",", ":", ")")), rng.choice(OPERATORS))]
            return [token(rng) if rng.random() < 0.2 else word for word in words]
        if rng.random() < 0.04:
            rare = VIETNAMESE if "vietnamese" in source else self.rare
            words = [with_rare_letters(rng, word, rare) for word in words]
        if rng.random() < 0.3:
            stops = ",,,..;:!?-" + self.signs * 2
            words = [word + rng.choice(stops) if word[-1] not in stops and rng.random() < 0.15
                     else word for word in words]
        if rng.random() < 0.03:
            # Unlike a leader, an ellipsis is short and follows its word closely.
            words = [word + "." * rng.choice((3, 3, 4, 4, 5)) * (rng.random() < 0.25)
                     if word[-1].isalpha() else word for word in words]
        case = rng.random()
        if case < capitals_share:
            words = [capitals(word) for word in words]
        elif case < capitals_share + 0.14:
            words = [capitals(word) if rng.random() < 0.15 else capitals(word[0]) + word[1:]
                     for word in words]
        if not self.script.is_latin:
            words = self.as_in_script(rng, words)
            token_share /= 2
        text = " ".join(with_figures(rng, words, token_share, 1 if self.script.is_latin else 0.3))
        if self.digits and rng.random() < 0.5:
            text = re.sub(r"(?<![A-Za-z])[0-9]", lambda _: rng.choice(self.digits), text)
        return (with_typography(rng, text) if rng.random() < 0.6 else text).split()

    def as_in_script(self, rng: Random, words: list[str]) -> list[str]:
        """Adds what real text has and the sources lack: Latin words, brackets, vowel marks."""
        def sprinkled(pattern: str, share: float, among: str, word: str) -> str:
            return re.sub(pattern, lambda letter: letter[0] + rng.choice(among)
                          * (rng.random() < share), word)

        if self.script.table:
            return [self.unspaced(rng, words)]
        if self.script.vowel_marks and rng.random() < 0.12:
            share = rng.choice((0.05, 0.1, 0.6))
            words = [sprinkled("[א-תب-ي]", share, self.script.vowel_marks, word) for word in words]
        if (filler := self.script.filler) and rng.random() < 0.3:
            words = [sprinkled("[بت-خس-غف-كم-هي](?=[ا-ي])", 0.15, filler, word)
                     .replace(filler, filler * rng.randint(1, 4)) for word in words]
        if rng.random() < 0.2:
            words = [rng.choice((str.lower, str.capitalize, str.upper))(english_word(rng))
                     if rng.random() < 0.3 else word for word in words]
        return [rng.choice(("({})", "({})", "«{}»", '"{}"', "[{}]")).format(word)
                if rng.random() < 0.03 else word for word in words]

    def unspaced(self, rng: Random, words: list[str]) -> str:
        text = "".join(words)[:40]
        for _ in range(rng.choice((0, 0, 1, 2))):
            at, length = rng.randrange(16), rng.randint(1, 5)
            quoted = text[at:at + length].join(rng.choice("“” “” （） 「」 《》 『』 【】 () []".split()))
            latin = rng.choice((token(rng), str(rng.randrange(10 ** length)),
                                english_word(rng).capitalize())).join(rng.choice(("  ", ("", ""))))
            text = text[:at] + rng.choice((quoted, latin, latin)) + text[at + length:]
        return text


def with_figures(rng: Random, words: list[str], token_share: float, often: float) -> list[str]:
    """Puts numbers, codes and their like in place of some words. `often` scales the rarer kinds."""
    kind = rng.random() / often
    if kind < 0.07:
        return [code(rng) if rng.random() < 0.75 else word for word in words]
    if kind < 0.1:
        return [with_raised_digits(rng, word) if rng.random() < 0.4 else word for word in words]
    if kind < 0.12:
        entry = [LEADER, str(rng.randrange(1, 400))]
        return words[:rng.randint(0, 2)] + entry + words[2:3] + entry + words[3:]
    return [token(rng) if rng.random() < token_share else word for word in words]


def with_loose_punctuation(rng: Random, words: list[str]) -> list[str]:
    """As many typists wrote: stops, commas and dashes stand between spaces."""
    text = " ".join(word + rng.choice(",.-") if rng.random() < 0.12 else word for word in words)
    return re.sub(r"(?<=\w)([,.;:?!-])(?= )", r" \1", text).split()


def capitals(word: str) -> str:
    big = "".join(char if char in "µßΐΰ" else char.upper() for char in word)
    # Greek that is all in capitals has no accents.
    return big.translate(str.maketrans("ΆΈΉΊΌΎΏ", "ΑΕΗΙΟΥΩ")) if len(word) > 1 else big


def with_rare_letters(rng: Random, word: str, rare: str) -> str:
    """Gives every letter of the alphabet its examples, also in languages with no text here."""
    return "".join(rng.choice(rare) if rng.random() < 0.25 else char for char in word)


def with_typography(rng: Random, text: str) -> str:
    opening, closing = tuple(rng.choices(("“”", "«»", "„“", "‘’"), (12, 3, 1, 1))[0])
    if rng.random() < 0.12:
        text = re.sub(r"^(\S+) (\S+(?: \S+)?)", r'\1 "\2"', text)
    if rng.random() < 0.06:
        text = re.sub(r"^(\S+ \S+) ", rng.choice((r"\1--", r"\1 -- ", r"--\1 ")), text)
    text = re.sub(r'(?<![^\s(\[])"', opening, text).replace('"', closing)
    text = re.sub(r"(?<![^\s(\[])['`]", "‘", text).replace("'", "’")
    return re.sub(r"(?<!-)--(?!-)", rng.choice("———–"), text)
