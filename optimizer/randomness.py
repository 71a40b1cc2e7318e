"""Random numbers for kernels, from a state that the caller holds, so that each thread's stream repeats."""

import math

import numpy as np
from numpy.typing import NDArray

from optimizer.jit import inline

Stream = NDArray[np.uint64]


def new_stream(rng: np.random.Generator) -> Stream:
    # Only the first word is used: the rest keeps two threads' stream off the same cache line.
    return rng.integers(1, 2**63, size=16, dtype=np.uint64)


@inline
def _roll(stream: Stream) -> int:
    """32 random bits, by Vigna's xorshift64*."""
    state = stream[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    stream[0] = state
    return np.int64((state * np.uint64(2685821657736338717)) >> np.uint64(32))  # type: ignore[return-value]


@inline
def below(stream: Stream, count: int) -> int:
    return (_roll(stream) * count) >> 32


@inline
def uniform(stream: Stream) -> float:
    return (_roll(stream) + 0.5) / 2**32


@inline
def allowance(stream: Stream, temperature: float) -> float:
    """How much worse a move may be and still be taken: Δ is within it with chance exp(-Δ/T)."""
    return -temperature * math.log(uniform(stream))
