"""Running text and word lists, by language, from registry packages."""
import gettext
import gzip
import pickle
import re
import unicodedata
from pathlib import Path
from typing import Iterable

from .common import ALPHABET, HERE, WORK

FORTUNES = Path("/usr/share/games/fortunes")
TALES = Path("/usr/share/games/wesnoth/1.16/locale")
DATASETS = HERE / "node_modules/@stdlib"
WORD_LISTS = ("american-english", "danish", "dutch", "french", "italian", "ngerman", "polish",
              "portuguese", "spanish", "swedish")


def read(path: Path) -> str:
    data = path.read_bytes()
    if path.suffix == ".mo":
        with path.open("rb") as file:
            messages = vars(gettext.GNUTranslations(file))["_catalog"]
        data = " ".join(text for key, text in messages.items() if key and len(text) > 30).encode()
    if path.suffix in (".gz", ".dz"):
        data = gzip.decompress(data)
    return unicodedata.normalize("NFC", data.decode(errors="replace"))


def words_of(paths: Iterable[Path]) -> list[str]:
    """Drops the words that hold markup, ASCII art or letters outside the alphabet."""
    letters = set(ALPHABET)
    markup = re.compile(r"(\W)\1{3}|^[%+]+$|[\\{}*|$<>]|^\[?1913$|Webster\]|--\+")
    return [word for path in sorted(paths) for word in read(path).split()
            if len(word) < 28 and letters.issuperset(word) and not markup.search(word)]


def fortunes(folder: str) -> list[Path]:
    return [path for path in (FORTUNES / folder).iterdir()
            if path.is_file() and not path.is_symlink() and path.suffix != ".dat"]


def reference(language: str) -> list[Path]:
    return [Path(f"/usr/share/debian-reference/debian-reference.{language}.txt.gz")]


def tales(*languages: str) -> list[Path]:
    """The translated campaigns of a game: narrative and dialogue, which manuals lack."""
    return [path for language in languages for path in TALES.glob(f"{language}/*/*.mo")]


def gather() -> dict[str, list[str]]:
    english = [path for path in fortunes("") if path.with_suffix(".u8").exists()]
    paths = {
        "speeches": list(DATASETS.glob("datasets-sotu/data/*.txt")),
        "novel": list(DATASETS.glob("datasets-moby-dick/data/chapter*.txt")),
        "sayings": [path for path in english if path.name != "ascii-art"],
        "dictionary": [Path("/usr/share/dictd/gcide.dict.dz")],
        "manual": reference("en"),
        "legal": list(Path("/usr/share/common-licenses").iterdir()),
        "french": reference("fr") + tales("fr"),
        "german": reference("de") + fortunes("de") + tales("de"),
        "spanish": reference("es") + fortunes("es") + tales("es"),
        "italian": reference("it") + fortunes("it") + tales("it"),
        "portuguese": reference("pt") + [FORTUNES / "brasil"] + tales("pt", "pt_BR"),
        "polish": fortunes("pl") + tales("pl"),
        "czech": fortunes("cs") + fortunes("sk") + tales("cs", "sk"),
        "other": tales("ca", "da", "fi", "hu", "lt", "nb_NO", "nl", "ro", "sl", "sv", "tr"),
    }
    texts = {name: words_of(files) for name, files in paths.items()}
    for name in WORD_LISTS:
        words = read(Path("/usr/share/dict") / name).split()
        words = words[::1 + len(words) // 400_000]
        texts[f"words:{name}"] = list(filter(set(ALPHABET).issuperset, words))
    return texts


def load_texts() -> dict[str, list[str]]:
    """The words of each source in order. Names that start with `words:` are word lists."""
    cache = WORK / "texts.pickle"
    if not cache.exists():
        cache.write_bytes(pickle.dumps({name: " ".join(words) for name, words in gather().items()}))
    return {name: text.split() for name, text in pickle.loads(cache.read_bytes()).items()}
