"""Lists what each script can give, so that the engine can say so without loading its network."""
import json

from .common import MODEL_FOLDER
from .scripts import READ
from .sources import PERSIAN_ONLY


def main() -> None:
    alphabets = {script.name: "".join(dict.fromkeys(
        script.spell(script.printed) if script.name == "korean"
        else script.printed + PERSIAN_ONLY * (script.name == "arabic"))) for script in READ}
    (MODEL_FOLDER / "alphabets.json").write_text(
        json.dumps(alphabets, ensure_ascii=False, indent=2) + "\n")


if __name__ == "__main__":
    main()
