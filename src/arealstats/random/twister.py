"""The Mersenne Twister (Matsumoto and Nishimura 1998), seeded and read as R does.

A state is one uint32 array: the 624 words, the same words tempered, and the read position.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from operator import length_hint

import numpy as np

from arealstats.core.kernels.jit import inline, kernel, runs_as_python, without_allocation
from arealstats.core.types import Array, Ints, Word

WORDS = 624
CURSOR = 2 * WORDS
_SHIFT, _BATCH = 397, 4096
u32, u64 = np.uint32, np.uint64


def seeded_state(seed: int) -> Array:
    """Return the state after R's ``set.seed(seed)``: a congruential sequence, 51 steps in."""
    sequence = [seed % 2**32]
    for _ in range(51 + WORDS):
        sequence.append((69069 * sequence[-1] + 1) % 2**32)
    return np.array([*sequence[-WORDS:], *[0] * WORDS, WORDS], dtype=np.uint32)


def resumed_state(words: Array, cursor: int) -> Array:
    """Return the state of a generator that has given `cursor` of the outputs of these words."""
    out = words ^ (words >> u32(11))
    out ^= (out << u32(7)) & u32(0x9D2C5680)
    out ^= (out << u32(15)) & u32(0xEFC60000)
    return np.concatenate([words, out ^ (out >> u32(18)), np.array([cursor], u32)])


def seed_of(state: Array) -> int | None:
    """Return the number that ``set.seed`` was given, if nothing has been drawn since."""
    seed, inverse = int(state[0]), pow(69069, -1, 2**32)
    for _ in range(52):
        seed = (seed - 1) * inverse % 2**32
    fresh = state[CURSOR] == WORDS and (seeded_state(seed)[:WORDS] == state[:WORDS]).all()
    return (seed + 2**31) % 2**32 - 2**31 if fresh else None


@inline
def _twist(word: Word, following: Word, distant: Word) -> Word:
    joined = u32((word & u32(0x80000000)) | (following & u32(0x7FFFFFFF)))
    odd = u32(u32(0) - u32(joined & u32(1)))
    return u32(distant ^ u32(joined >> u32(1)) ^ u32(odd & u32(0x9908B0DF)))


@without_allocation
def refill(state: Array) -> None:
    """Make the next 624 words. The loops have fixed bounds so that they compile to vector code."""
    for k in range(WORDS - _SHIFT):
        state[k] = _twist(state[k], state[k + 1], state[k + _SHIFT])
    for k in range(_SHIFT - 1):
        at = k + WORDS - _SHIFT
        state[at] = _twist(state[at], state[at + 1], state[k])
    state[WORDS - 1] = _twist(state[WORDS - 1], state[0], state[_SHIFT - 1])
    for k in range(WORDS):
        y = state[k]
        y = u32(y ^ u32(y >> u32(11)))
        y = u32(y ^ (u32(y << u32(7)) & u32(0x9D2C5680)))
        y = u32(y ^ (u32(y << u32(15)) & u32(0xEFC60000)))
        state[WORDS + k] = y ^ u32(y >> u32(18))
    state[CURSOR] = 0


def _generator(state: Array) -> np.random.MT19937:
    """Return numpy's own twister, at the same place in the same sequence."""
    generator = np.random.MT19937(0)
    place = {"key": np.asarray(state[:WORDS], u32), "pos": int(state[CURSOR])}
    generator.state = {"bit_generator": "MT19937", "state": place}  # type: ignore[typeddict-item]
    return generator


def _skip(state: Array, count: int) -> None:
    """Move past `count` words."""
    generator = _generator(state)
    generator.random_raw(count, output=False)
    place = generator.state["state"]
    state[:] = resumed_state(place["key"], place["pos"])


@contextmanager
def reading(state: Array) -> Iterator[Iterator[int]]:
    """Yield the top 16 bits of the coming words, for plain forms; then move past those read."""
    generator, batches = _generator(state), []

    def batch() -> Iterator[int]:
        batches.append(iter((generator.random_raw(_BATCH) >> 16).tolist()))
        return batches[-1]

    yield chain.from_iterable(iter(batch, None))
    _skip(state, sum(_BATCH - length_hint(read) for read in batches))


@refill.plainly(lambda _: 1e-4)
def _refill_plainly(state: Array) -> None:
    words = np.array(state[:WORDS], u32)  # the state may be a list
    for start, stop in ((0, 227), (227, 454), (454, WORDS)):  # each needs only words before it
        distant = (start + _SHIFT) % WORDS
        following = np.append(words, words[0])[start + 1 : stop + 1]
        words[start:stop] = _twist(words[start:stop], following, words[distant:][: stop - start])
    state[:] = resumed_state(words, 0).tolist()


@inline
def _next(state: Array) -> Word:
    if state[CURSOR] >= WORDS:
        refill(state)
    at = state[CURSOR]
    state[CURSOR] = at + 1
    return state[WORDS + at]


@inline
def next_word(state: Array) -> Word:
    """Return the next 32 random bits."""
    return np.int64(_next(state))


@inline
def uniform(state: Array) -> float:
    """Return a draw from the open interval (0, 1)."""
    word = _next(state)
    return word * 2.0**-32 if word else 0.5 / (2**32 - 1)


@inline
def _mask_for(n: int) -> int:
    mask = 0
    while mask < n - 1:
        mask = 2 * mask + 1
    return mask


@runs_as_python(lambda *_: 5e-6)
@without_allocation
def index_below(state: Array, n: int) -> int:
    """Return a draw from 0..n-1 by rejection, built from the top 16 bits of each word."""
    mask = _mask_for(n)
    while True:
        value = next_word(state) >> 16
        wanted = (mask + 1) >> 16
        while wanted:
            value = (value << 16) | (next_word(state) >> 16)
            wanted >>= 16
        if value & mask < n:
            return value & mask


@kernel
def fill_indices(state: Array, out: Ints, n: Word, step: int) -> None:
    """Fill ``out[k]`` with ``index_below(n - step * k)``, for a `step` of 0 or 1 and n < 2³¹.

    The same draws as `index_below`, taken a buffer at a time without a branch per rejection.
    """
    candidates = np.empty(WORDS, np.uint32)
    done: Word = 0
    while done < len(out):
        mask = _mask_for(n)
        width = 2 if mask >= 0xFFFF else 1
        at: Word = np.int64(state[CURSOR])
        count = min((WORDS - at) // width, len(out) - done)
        if step:
            count = min(count, n - (mask + 1) // 2)  # stop before the range needs fewer bits
        if count <= 0:
            out[done] = index_below(state, n)
            done, n = done + 1, n - step
            continue
        words = state[WORDS + at :]
        if width == 1:
            for k in range(count):
                candidates[k] = u32(words[k] >> u32(16)) & u32(mask)
        else:
            for k in range(count):
                high = words[2 * k] & u32(0xFFFF0000)
                candidates[k] = u32(high | u32(words[2 * k + 1] >> u32(16))) & u32(mask)
        state[CURSOR] = at + count * width
        if step:
            for k in range(count):
                out[u64(done)] = candidates[k]
                accepted = np.int64(candidates[k] < n)
                done, n = done + accepted, n - accepted
        else:
            for k in range(count):
                out[u64(done)] = candidates[k]
                done += np.int64(candidates[k] < n)


def shrinking_indices(words: Iterator[int], count: int, n: int) -> list[int]:
    """Return what `fill_indices` does with a step of 1, from the words of `reading`."""
    found: list[int] = []
    while len(found) < count:
        mask = _mask_for(n)
        last = max(n - count + len(found), (mask + 1) // 2)  # where the range needs fewer bits
        for value in words if mask < 0xFFFF else (high << 16 | next(words) for high in words):
            if (value := value & mask) < n:
                found.append(value)
                n -= 1
                if n == last:
                    break
    return found


@fill_indices.plainly(lambda _, out, n, step: 3e-4 + (3e-7 if step else 3e-8) * len(out))
def _fill_indices_plainly(state: Array, out: Ints, n: Word, step: int) -> None:
    if step:
        with reading(state) as words:
            out[:] = shrinking_indices(words, len(out), int(n))
        return
    n, mask, done = int(n), _mask_for(n), 0
    width = 2 if mask >= 0xFFFF else 1
    while done < len(out):
        generator, wanted = _generator(state), len(out) - done
        tops = generator.random_raw(width * (wanted * (mask + 1) // n + 64)) >> 16
        values = (tops[::2] << 16 | tops[1::2] if width == 2 else tops) & mask
        kept = np.flatnonzero(values < n)[:wanted]
        out[done : done + len(kept)] = values[kept]
        done += len(kept)
        _skip(state, width * (len(values) if done < len(out) else int(kept[-1]) + 1))
