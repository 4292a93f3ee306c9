"""Records what a trained network makes of one line, for the test of the engine's kernels."""
import base64
import json
from pathlib import Path

import torch
from torch import Tensor

from .common import FULL_INK, TRAIT_OUTPUTS, TRAITS
from .network import Network

#: A few words are enough to reach every weight.
COLUMNS = 192


def best_of(logits: Tensor) -> list[list[float]]:
    """For each frame, the likeliest class and its chance."""
    chances, classes = logits.softmax(1).max(1)
    return [[index, round(chance, 3)] for index, chance in zip(classes.tolist(), chances.tolist())]


def write_reference(network: Network, pixels: Tensor, path: Path) -> None:
    """`pixels` are the rows of a line. The network is in floating point, as it was trained."""
    pixels = pixels[:, :COLUMNS]
    with torch.no_grad():
        outputs, features = (one[0] for one in network(pixels[None, None].float() / FULL_INK))
        table = network.table_head(features)[:, :len(network.table)] if network.table_head else None
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({
        "columns": base64.b64encode(pixels.T.contiguous().numpy().tobytes()).decode(),
        "classes": best_of(outputs[:, TRAIT_OUTPUTS:][:, :1 + len(network.classes)]),
        "traits": [[round(trait, 2) for trait in row] for row in outputs[:, :len(TRAITS)].tolist()],
        "table": [] if table is None else best_of(table),
    }, separators=(",", ":")) + "\n")
