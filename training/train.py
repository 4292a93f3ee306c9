"""Trains a network. A run that is stopped carries on from its last checkpoint."""
import argparse
import gc
import time
from functools import lru_cache
from pathlib import Path
from random import Random
from typing import Callable

import cv2
import torch
from torch.amp.autocast_mode import autocast
from torch.nn.utils.clip_grad import clip_grad_norm_

from .batches import Batch, loss_per_character, make_batch
from .common import CLASSES, MODEL_FOLDER, WORK
from .export import export
from .lines import LineMaker
from .network import SHAPES, Network
from .optimiser import Optimiser
from .phrases import Phrases

STEPS = {"recogniser": 30_000, "scout": 13_000}
PEAK_RATE = 3e-3
WARM_UP_STEPS = 150
STEPS_PER_ROUND = 1000
#: Making a line costs about as much as learning from it, so each is used three times: fresh,
#: and once in each of the next two windows of this many steps.
REPLAY_WINDOW = 600
FRESH_LINES = 16


def learning_rate(step: int, steps: int) -> float:
    return PEAK_RATE * min((step + 1) / WARM_UP_STEPS, 1, (steps - step) / (0.8 * steps) + 0.01)


def edit_distance(first: list[int], second: list[int]) -> int:
    row = list(range(len(second) + 1))
    for i, wanted in enumerate(first):
        above, row = row, [i + 1]
        for j, got in enumerate(second):
            row.append(min(above[j] + (wanted != got), above[j + 1] + 1, row[j] + 1))
    return row[-1]


def character_error(network: Network, batch: Batch) -> float:
    network.eval()
    with torch.no_grad():
        paths = torch.cat([network(ink)[..., :CLASSES].argmax(2)
                           for ink in torch.split(batch.ink(), 32)])
    truths = batch.kinds.gather(1, batch.targets)
    errors = sum(edit_distance([c for c in truth.tolist() if c],
                               [c for c in path.unique_consecutive().tolist() if c])
                 for truth, path in zip(truths, paths))
    return errors / int(batch.lengths.sum())


def learn(network: Network, optimiser: Optimiser, batch: Batch, rate: float) -> float:
    network.train()
    network.zero_grad(set_to_none=True)
    with autocast("cpu", torch.bfloat16, optimiser.precision == torch.bfloat16):
        outputs = network(batch.ink())
    loss = loss_per_character(outputs, batch)
    torch.autograd.backward(loss)
    clip_grad_norm_(network.parameters(), 2)
    optimiser.step(rate)
    return float(loss)


def batch_source(maker: LineMaker, seed: int) -> Callable[[int], Batch]:
    """A step's batch depends on the seed and the step alone, so resuming changes nothing."""
    @lru_cache(maxsize=5 * REPLAY_WINDOW)
    def fresh(index: int) -> Batch:
        return make_batch(maker, f"{seed}/{index}", FRESH_LINES)

    def batch(step: int) -> Batch:
        window, offset = divmod(step, REPLAY_WINDOW)
        order = Random(f"{seed}/{window}").sample(range(REPLAY_WINDOW), REPLAY_WINDOW)
        replayed = [(window - age) * REPLAY_WINDOW + order[offset - age] for age in (1, 2)]
        # The first windows have no past, and replay their own earlier steps.
        parts = [fresh(index % (step + 1)) for index in (step, *replayed)]
        return Batch(*map(torch.cat, zip(*parts)))

    return batch


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=SHAPES)
    parser.add_argument("--steps", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--output", type=Path)
    args = parser.parse_args()
    args.steps = args.steps or STEPS[args.network]
    WORK.mkdir(exist_ok=True)
    cv2.setNumThreads(1)
    torch.set_num_threads(args.threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(args.seed)
    bfloat = "avx512_bf16" in Path("/proc/cpuinfo").read_text()

    phrases = Phrases()
    maker = LineMaker(phrases)
    batch_at = batch_source(maker, args.seed)
    validation = make_batch(LineMaker(phrases, held_out=True), "validation", 400)
    calibration = make_batch(maker, "calibration", 400).ink()
    network = Network(SHAPES[args.network])
    optimiser = Optimiser(network, torch.bfloat16 if bfloat else torch.float32)
    checkpoint, done = WORK / f"{args.network}-{args.seed}-{args.steps}.pt", 0
    if checkpoint.exists():
        done, weights, state = torch.load(checkpoint)
        network.load_state_dict(weights)
        optimiser.restore(state)

    # The glyph cache holds a million objects, which every collection would walk for nothing.
    gc.disable()
    while done < args.steps:
        start, steps = time.monotonic(), range(done, min(done + STEPS_PER_ROUND, args.steps))
        losses = [learn(network, optimiser, batch_at(step), learning_rate(step, args.steps))
                  for step in steps]
        done = steps.stop
        torch.save((done, network.state_dict(), optimiser.state()), checkpoint.with_suffix(".new"))
        checkpoint.with_suffix(".new").replace(checkpoint)
        print(f"step {done}: loss {sum(losses) / len(losses):.4f}, held-out error "
              f"{character_error(network, validation):.2%}, {time.monotonic() - start:.0f} s",
              flush=True)
    export(network, calibration, args.output or MODEL_FOLDER / f"{args.network}.bin")


if __name__ == "__main__":
    main()
