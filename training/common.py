"""What all of training agrees on: folders, and the geometry of a line."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

HERE = Path(__file__).parent
WORK = HERE / "work"
MODEL_FOLDER = HERE.parent / "ocr" / "model"
REFERENCE_FOLDER = HERE.parent / "fixtures" / "networks"

ROWS = 32
#: The length of a training line.
COLUMNS = 448
#: Columns of the line for each output of the network.
FRAME_WIDTH = 4
FRAMES = COLUMNS // FRAME_WIDTH
#: Ink and activations run from 0 to this, where the integer dot product is exact everywhere.
FULL_INK = 127

#: Beside its classes, each frame tells how the line was cut and set: four times the log of how much
#: too large it is, half the rows by which it lies too high, and whether it is bold and italic.
#: Then come two logits: that it is struck out, and that it is print which was read rightly.
TRAITS = ("scale", "lift", "bold", "italic", "struck", "legible")
#: The outputs that come before the classes. The kernels compute eight at a time.
TRAIT_OUTPUTS = 8


class Geometry(NamedTuple):
    """Where a line lies in the ROWS rows that a network sees."""
    #: The rows that Latin capitals of the same type would fill.
    text_height: float = 19
    baseline: float = 24.5
    #: Lines are narrowed by this factor: time is proportional to width.
    squeeze: float = 0.85


Bytes = NDArray[np.uint8]
#: Ink coverage, from 0 for paper to 1.
Ink = NDArray[np.float32]
