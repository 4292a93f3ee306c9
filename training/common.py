"""What all of training agrees on: folders, the alphabet and the geometry of a line."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

HERE = Path(__file__).parent
WORK = HERE / "work"
MODEL_FOLDER = HERE.parent / "ocr" / "model"

ACCENTED = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿāăąćčďđēėęěğīįĺľłńňőœŕřśşšșţťțūůűųźżž"
SIGNS = "¡¿«»‘’“”„–—•·§¶†©®™°±×÷µ½¼¾ºª€£¥¢"
#: Class 0 is the CTC blank, so character i has class i + 1.
ALPHABET = "".join(map(chr, range(32, 127))) + ACCENTED + ACCENTED.upper() + "ßıİ" + SIGNS
CLASS_OF = {char: index + 1 for index, char in enumerate(ALPHABET)}
CLASSES = len(ALPHABET) + 1
#: Beside its classes, each frame tells how the line was cut and set: four times the log of how much
#: too large it is, half the rows by which it lies too high, and whether it is bold and italic.
TRAITS = 4
OUTPUTS = CLASSES + TRAITS
assert OUTPUTS % 8 == 0, "the kernels compute eight channels at a time"

#: A line is scaled so that its capitals and ascenders are TEXT_HEIGHT of ROWS rows tall.
ROWS = 32
TEXT_HEIGHT = 19
BASELINE = 24.5
#: Lines are narrowed by this factor: time is proportional to width, and letters have room to spare.
SQUEEZE = 0.85
#: Columns of the line for each output of the network.
FRAME_WIDTH = 4
#: Ink and activations run from 0 to this, where the integer dot product is exact everywhere.
FULL_INK = 127

Bytes = NDArray[np.uint8]
#: Ink coverage, from 0 for paper to 1.
Ink = NDArray[np.float32]
