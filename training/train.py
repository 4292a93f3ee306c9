"""Trains a network. A run that is stopped carries on from its last checkpoint."""
import argparse
import gc
import time
from functools import lru_cache
from pathlib import Path
from random import Random
from typing import Any, Callable, NamedTuple, Union

import cv2
import torch
from torch import Tensor
from torch.amp.autocast_mode import autocast
from torch.nn.utils.clip_grad import clip_grad_norm_

from .classifying import Classifying
from .common import FULL_INK, MODEL_FOLDER, REFERENCE_FOLDER, WORK
from .model_file import read_model, write_model
from .network import SHAPES, Network
from .optimiser import Optimiser
from .proofreading import CrispScouting, Proofreading
from .reading import Reading
from .reference import write_reference
from .scripts import LATIN, READ, STAND_IN, VIETNAMESE_TEXT

WARM_UP_STEPS = 60
STEPS_PER_ROUND = 500
#: Making a line costs about as much as learning from it, so each is used several times: fresh,
#: and once in each of the next windows of this many steps.
REPLAY_WINDOW = 300
USES = 4
FRESH_LINES = 8

#: The Labels of reading.py or classifying.py, stacked.
Batch = Any
Task = Union[Reading, Classifying]


class Course(NamedTuple):
    task: Task
    shapes: str
    steps: int
    #: The network that it starts from. Its first `frozen` layers, which find strokes, are kept.
    parent: str = ""
    frozen: int = 0


SCOUT_ALPHABET = LATIN.alphabet[:LATIN.alphabet.index(STAND_IN) + 1]
COURSES = {
    "recogniser": Course(Reading(LATIN), "recogniser", 60_000),
    "scout": Course(Reading(LATIN, SCOUT_ALPHABET), "scout", 30_000),
    "proofreader": Course(Proofreading(), "recogniser", 8000, "recogniser", 1),
    "crisp_scout": Course(CrispScouting(SCOUT_ALPHABET), "scout", 14_000, "scout"),
    "vietnamese": Course(Reading(VIETNAMESE_TEXT), "recogniser", 6000, "recogniser", 2),
    "classifier": Course(Classifying(), "scout", 8000, "scout", 1),
    **{script.name: Course(Reading(script), "recogniser", 20_000 if script.table else 6000,
                           "recogniser", 1 if script.table else 2) for script in READ[1:]},
}


def learning_rate(step: int, steps: int, peak: float) -> float:
    return peak * min((step + 1) / WARM_UP_STEPS, 1, (steps - step) / (0.8 * steps) + 0.01)


def make_batch(task: Task, seed: str, size: int, held_out: bool = False) -> Batch:
    rng = Random(seed)
    lines = [task.sample(rng, held_out) for _ in range(size)]
    return type(lines[0])(*map(torch.stack, zip(*lines)))


def ink_of(batch: Batch) -> Tensor:
    ink: Tensor = batch.pixels.unsqueeze(3).float().div_(FULL_INK)
    return ink.permute(0, 3, 1, 2)


def batch_source(task: Task, seed: str) -> Callable[[int], Batch]:
    """A step's batch depends on the seed and the step alone, so resuming changes nothing."""
    @lru_cache(maxsize=(USES + 3) * REPLAY_WINDOW)
    def fresh(index: int) -> Batch:
        return make_batch(task, f"{seed}/{index}", FRESH_LINES)

    def batch(step: int) -> Batch:
        window, offset = divmod(step, REPLAY_WINDOW)
        order = Random(f"{seed}/{window}").sample(range(REPLAY_WINDOW), REPLAY_WINDOW)
        replayed = [(window - age) * REPLAY_WINDOW + order[offset - age] for age in range(1, USES)]
        # The first windows have no past, and replay their own earlier steps.
        parts = [fresh(index % (step + 1)) for index in (step, *replayed)]
        return type(parts[0])(*map(torch.cat, zip(*parts)))

    return batch


def learn(network: Network, optimiser: Optimiser, task: Task, batch: Batch, rate: float) -> float:
    network.zero_grad(set_to_none=True)
    with autocast("cpu", torch.bfloat16, optimiser.precision == torch.bfloat16):
        outputs, features = network(ink_of(batch))
        loss = task.loss(network, outputs, features, batch)
    torch.autograd.backward(loss)
    clip_grad_norm_(network.parameters(), 2)
    optimiser.step(rate)
    return float(loss)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=COURSES)
    parser.add_argument("--steps", type=int)
    parser.add_argument("--start", type=Path, help="a network's file to carry on from")
    parser.add_argument("--rate", type=float, default=3e-3, help="the peak learning rate")
    parser.add_argument("--frozen", type=int, help="how many of the first layers stay as they are")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--output", type=Path)
    return parser.parse_args()


def main() -> None:
    args = arguments()
    task, shapes, steps, parent, frozen = COURSES[args.network]
    steps, frozen = args.steps or steps, frozen if args.frozen is None else args.frozen
    WORK.mkdir(exist_ok=True)
    cv2.setNumThreads(1)
    torch.set_num_threads(args.threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(args.seed)
    bfloat = "avx512_bf16" in Path("/proc/cpuinfo").read_text()
    # The caches of glyphs hold a million objects, which every collection would walk for nothing.
    gc.disable()

    network = Network(SHAPES[shapes], task.classes, task.table, task.geometry)
    if args.start or parent:
        network.inherit(read_model(args.start or MODEL_FOLDER / f"{parent}.bin"))
    for layer in list(network.layers)[:frozen]:
        layer.requires_grad_(False)
    optimiser = Optimiser(network, torch.bfloat16 if bfloat else torch.float32)
    checkpoint, done = WORK / f"{args.network}-{args.seed}-{steps}.pt", 0
    if checkpoint.exists():
        done, weights, state = torch.load(checkpoint)
        network.load_state_dict(weights)
        optimiser.restore(state)

    batch_at = batch_source(task, f"{args.network}/{args.seed}")
    validation = make_batch(task, "validation", 256, held_out=True)
    while done < steps:
        start, taken = time.monotonic(), range(done, min(done + STEPS_PER_ROUND, steps))
        losses = [learn(network, optimiser, task, batch_at(step),
                        learning_rate(step, steps, args.rate)) for step in taken]
        done = taken.stop
        torch.save((done, network.state_dict(), optimiser.state()), checkpoint.with_suffix(".new"))
        checkpoint.with_suffix(".new").replace(checkpoint)
        with torch.no_grad():
            outputs, features = network(ink_of(validation))
            error = task.error(network, outputs, features, validation)
        print(f"{args.network} step {done}: loss {sum(losses) / len(losses):.4f}, held-out error "
              f"{error:.2%}, {time.monotonic() - start:.0f} s", flush=True)
    calibration = torch.cat([ink_of(batch_at(step)) for step in range(max(0, steps - 10), steps)])
    write_model(network, calibration, args.output or MODEL_FOLDER / f"{args.network}.bin")
    write_reference(network, validation.pixels[0], REFERENCE_FOLDER / f"{args.network}.json")


if __name__ == "__main__":
    main()
