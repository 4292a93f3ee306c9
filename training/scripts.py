"""The scripts, each a row of data: its letters, type, text and direction."""
import unicodedata
from dataclasses import dataclass, field, replace
from functools import cached_property

from .common import Geometry


def span(first: str, last: str) -> str:
    return "".join(char for char in map(chr, range(ord(first), ord(last) + 1))
                   if unicodedata.category(char) != "Cn")


def both_cases(letters: str) -> str:
    return letters + letters.upper()


def encoded(encoding: str, first: int, last: int) -> set[str]:
    """The characters of a range of two-byte codes."""
    pairs = (code.to_bytes(2, "big").decode(encoding, "ignore") for code in range(first, last + 1))
    return {char for char in pairs if len(char) == 1 and char > "\u3400"}


ASCII = span(" ", "~")
ACCENTED = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿāăąćčďđēėęěğīįĺľłńňőœŕřśşšșţťțūůűųźżž"
SIGNS = "¡¿«»‘’“”„–—•·§¶†©®™°±×÷µ½¼¾ºª€£¥¢"
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
VIETNAMESE = both_cases("ơưĩũ") + span("Ạ", "ỹ")
#: What stands in text of any script.
COMMON = ASCII + "«»‘’“”„–—•·§©°×€£" + RAISED
#: The class of a character that takes a closer look: by the recogniser, or in the table of Han.
STAND_IN = "\ufffc"
#: The first level of GB 2312, of Big5 and of JIS X 0208, and the commonest of their second levels.
HAN = "".join(sorted(
    encoded("gb2312", 0xb0a1, 0xd7f9) | encoded("big5", 0xa440, 0xc67e)
    | encoded("euc_jp", 0xb0a1, 0xcfd3)
    | set("阐诠亟鉴浏圳铂禅迦睿缪髦绯馨芙茉莓翡烃羟酯苷胺肽腱殇婷妍姗嫣崛邸鄱渎滕缅缤绮骥钛钴铮锂锆闵")))
#: Unicode keeps most older forms as compatibility ideographs, which normalise to today's.
OLD_HAN = "為爲真眞教敎既旣青靑清淸偽僞告吿即卽鄉鄕研硏" + "".join(
    unicodedata.normalize("NFC", char) + char for char in span("\ufa10", "\ufa6a")
    if unicodedata.normalize("NFC", char) in HAN.replace(char, ""))
HANGUL = "".join(sorted(encoded("euc_kr", 0xb0a1, 0xc8fe)))


@dataclass(frozen=True, eq=False)
class Script:
    name: str
    #: What is printed, besides COMMON.
    letters: str
    #: A face must have all of these. The first gives its size, as `probe_height` cap heights.
    probe: str
    probe_height: float = 1
    #: Sources of sources.py, with their weights.
    texts: dict[str, float] = field(default_factory=dict)
    #: A pattern for the families that may set it, and one for those of most real documents.
    families: str = ""
    popular: str = "Noto|DejaVu|Liberation|Free"
    right_to_left: bool = False
    #: Whether letters join, so that they cannot be spaced out.
    joined: bool = False
    geometry: Geometry = Geometry()
    #: The closest that lines follow each other, in cap heights.
    leading: float = 1.28
    #: Pairs of a letter and the one that looks the same and shares its class. The engine tells
    #: them apart by the rest of the word.
    twins: str = ""
    #: Letters that share the class STAND_IN and are told apart by a table.
    table: str = ""
    #: Pairs of a letter and an older form that some faces give it.
    old_forms: str = ""
    #: The sources in a language that has shapes of its own for some letters, with its BCP 47 tag.
    local_forms: dict[str, str] = field(default_factory=dict)
    #: Marks that texts leave out and print sometimes has.
    vowel_marks: str = ""
    #: Lengthens the join between two letters, and is not read.
    filler: str = ""
    #: In pixels: capitals of smaller type leave its letters illegible.
    least_height: float = 6

    @property
    def is_latin(self) -> bool:
        return self.name == "latin"

    @cached_property
    def printed(self) -> str:
        return "".join(dict.fromkeys(ASCII + self.letters + COMMON + self.table)
                       ).replace(STAND_IN, "")

    @cached_property
    def folding(self) -> dict[int, str]:
        return ({ord(letter): twin for letter, twin in zip(self.twins[::2], self.twins[1::2])}
                | {ord(char): unicodedata.normalize("NFD", char)
                   for char in self.letters if "가" <= char <= "힣" or char == "ऱ"}
                | {ord("ॲ"): "अ\u0945"})

    def spell(self, text: str) -> str:
        """The text in classes: twins are one, and what is composed is its parts."""
        return text.translate(self.folding)

    @cached_property
    def alphabet(self) -> str:
        """Class 0 is the CTC blank, so character i has class i + 1."""
        spelled = self.spell(ASCII + self.letters + COMMON)
        return "".join(dict.fromkeys(spelled)) + STAND_IN * bool(self.table)


def texts(weights: str) -> dict[str, float]:
    return {name: float(weight) for name, weight in (item.split("=") for item in weights.split())}


#: The scout knows these, and leaves the rest of the Latin alphabet to the recogniser.
SCOUT_LETTERS = both_cases(ACCENTED) + "ßıİ" + SIGNS + RAISED

LATIN = Script(
    "latin", SCOUT_LETTERS + STAND_IN + VIETNAMESE, "Hhim09.,", texts=texts(
        "speeches=15 novel=6 sayings=12 dictionary=7 manual=5 legal=2 programs=7 french=10 "
        "german=4 spanish=6 italian=4 portuguese=2 polish=2 czech=2 other=2 vietnamese=9 "
        "common:vietnamese=3 words:american-english=10 words:french=3 words:danish=0.6 "
        "words:dutch=0.6 words:italian=0.6 words:ngerman=0.6 words:polish=0.6 "
        "words:portuguese=0.6 words:spanish=0.6 words:swedish=0.6 tricky=14"))

#: Its stacked accents need more rows than other Latin text, and more of a network's attention.
VIETNAMESE_TEXT = replace(LATIN, geometry=Geometry(18.5, 26, 1), texts=texts(
    "vietnamese=10 common:vietnamese=6 manual=1"))

READ = (
    LATIN,
    Script("cyrillic", both_cases(span("а", "я") + "ёіїєґјљњђћџўѣ") + "№", "НжЯы", texts=texts(
        "russian=10 ukrainian=4 bulgarian=5 serbian=3 common:russian=2 common:ukrainian=1 "
        "spelling:uk_UA=1"), twins="АAВBЕEКKМMНHОOРPСCТTХXІIЈJаaеeоoрpсcуyхxіiјj",
           local_forms={"bulgarian": "bg", "serbian": "sr"}),
    Script("greek", both_cases(span("α", "ρ") + span("σ", "ω") + "άέήίόύώϊϋ") + "ςΐΰ", "Ηξψά",
           texts=texts("greek=10 common:greek=5 spelling:el_GR=3"),
           twins="ΑAΒBΕEΖZΗHΙIΚKΜMΝNΟOΡPΤTΥYΧXοo"),
    Script("han", span("ぁ", "ん") + span("ァ", "ヶ") + "ー々〇、。，：；！？（）「」『』《》〈〉【】・～…¥",
           "国一大", 1.11, texts=texts(
               "simplified=5 common:simplified=6 traditional=2 common:traditional=4 japanese=6 "
               "common:japanese=2 letters:han=7"),
           families="CJK (SC|TC|JP|KR)|AR PL|WenQuanYi|LXGW|IPA|VL |Motoya", old_forms=OLD_HAN,
           popular="Noto.*[CP]$|Sung|Ming", geometry=Geometry(19, 24.5, 0.9), leading=1.6,
           table=HAN, least_height=10),
    Script("korean", HANGUL + "「」『』…", "한글", 1.12,
           texts=texts("korean=10 common:korean=6 letters:korean=3"),
           families="CJK KR|Nanum(?!.*(Pen|Brush))|Un ?(Batang|Dotum|Graphic|Gungseo|Dinaru)|"
                    "Baekmuk|WenQuanYi", popular="Noto|Nanum ?(Gothic|Myeongjo)$|Batang",
           geometry=Geometry(19, 24.5, 0.95), leading=1.6, least_height=9),
    Script("arabic", span("ء", "غ") + span("ف", "\u0652") + span("٠", "٩") + "پچژکگ۴۵۶،؛؟٪\u200c",
           "ابجحيلة", 1, texts=texts(
               "arabic=7 common:arabic=7 spelling:ar=2 persian=2 common:farsi=3"),
           popular="Naskh|Amiri$|Schehera|Noto Sans Arabic$|DejaVu Sans$|KacstBook|Nazli|Lateef|"
                   "FreeSerif", right_to_left=True, joined=True,
           geometry=Geometry(17.5, 21.5, 1.15), leading=1.7,
           vowel_marks=span("\u064b", "\u0652"), filler="\u0640", least_height=8),
    Script("hebrew", span("א", "ת") + "־₪" + span("\u05b0", "\u05b9") + "\u05bc", "הםאלש", 0.8,
           texts=texts("hebrew=6 common:hebrew=8 spelling:he_IL=2"),
           popular="Noto|DejaVu|Liberation|Free|David|Frank", right_to_left=True,
           geometry=Geometry(19, 24, 0.9), leading=1.4,
           vowel_marks=span("\u05b0", "\u05b9") + "\u05bc", least_height=7),
    Script("devanagari", span("\u0901", "\u0903") + "अआइईउऊऋएऐऑओऔ" + span("क", "न") + span("प", "र")
           + "लळवशषसह\u093cऽ" + span("\u093e", "\u0943") + "\u0945\u0947\u0948\u0949\u094b\u094c"
           + "\u094d।॥ऱॲ" + span("०", "९"), "वकमह\u093f", 0.92, texts=texts(
               "hindi=8 common:hindi=5 spelling:hi_IN=4 marathi=4 nepali=4"),
           local_forms={"marathi": "mr", "nepali": "ne"},
           popular="Noto|Lohit|Free|Annapurna", joined=True,
           geometry=Geometry(17.5, 24, 1.1), leading=1.65, least_height=9),
    Script("thai", span("ก", "\u0e39") + span("฿", "\u0e4d") + span("๐", "๙"), "กนมอ\u0e49", 0.8,
           texts=texts("thai=8 common:thai=6 spelling:th_TH=4"),
           popular="Noto|Sarabun|Garuda|Loma|Norasi|Kinnari|Laksaman",
           geometry=Geometry(16.5, 25.5, 1.15), leading=1.75, least_height=9),
)


def unknown(language: str, first: str, last: str, probe: str, height: float = 0.8) -> Script:
    return Script(language, span(first, last), probe, height, {f"places:{language}": 1},
                  joined=True, leading=1.6, least_height=8)


#: Scripts that have no network. The others learn from these what they cannot read.
UNKNOWN = (
    unknown("hy", "Ա", "և", "Աաբ", 1), unknown("ka", "ა", "ჰ", "ბაგ", 1),
    unknown("bn", "\u0981", "৯", "বকম", 0.92), unknown("pa", "\u0a01", "\u0a75", "ਬਕਮ", 0.92),
    unknown("gu", "\u0a81", "૯", "બકમ"), unknown("or", "\u0b01", "୯", "ବକମ"),
    unknown("ta", "\u0b82", "௯", "பகம"), unknown("te", "\u0c01", "౯", "బకమ"),
    unknown("kn", "\u0c82", "೯", "ಬಕಮ"), unknown("ml", "\u0d02", "ൿ", "ബകമ"),
    unknown("si", "\u0d82", "\u0df3", "කමය"), unknown("km", "ក", "៩", "កមប"),
    unknown("my", "က", "၏", "ကမပ"), unknown("am", "ሀ", "ፚ", "በከመ", 1),
)

SCRIPTS = {script.name: script for script in READ + UNKNOWN}
#: What the classifier tells apart. The last is writing that no network can read.
KINDS = ("nothing", *(script.name for script in READ), "unknown")
