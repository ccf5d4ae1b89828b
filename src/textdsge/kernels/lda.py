"""Collapsed Gibbs sampling for latent Dirichlet allocation (Griffiths and Steyvers 2004).

With its own count removed, a token of word w in document d takes topic k with probability
proportional to (n_dk + alpha) (n_wk + beta) / (n_k + V beta).

The totals n_k change with every token, and keeping the last factor current is slow. So it is
replaced by a bound that holds for a whole stretch of tokens, and a rejection step restores the
exact law.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from textdsge.kernels.jit import inlined, kernel

LANES = 8
_INT = ir.IntType(32)
_INTS = ir.VectorType(_INT, LANES)
_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_FIRST_24_BITS = np.float32(2.0**-24)


@kernel
def sweep(
    documents: np.ndarray,
    words: np.ndarray,
    topics: np.ndarray,
    by_document: np.ndarray,
    by_word: np.ndarray,
    totals: np.ndarray,
    alpha: float,
    beta: float,
    stretch: int,
    state: np.uint64,
) -> None:
    """Redraw each token's topic in turn, updating `topics` and the three tables of counts.

    `totals` is (K,). `by_document` and `by_word` are int32, with K columns padded with zeros to
    a multiple of `LANES`. `stretch` affects only speed. `state` seeds the generator.
    """
    smoothing = len(by_word) * beta
    bound = np.zeros(by_word.shape[1], np.float32)
    running = np.empty_like(bound)
    priors = np.float32(alpha), np.float32(beta)
    for start in range(0, len(words), stretch):
        for k in range(len(totals)):
            bound[k] = 1 / (max(totals[k] - stretch, 0) + smoothing)
        for token in range(start, min(start + stretch, len(words))):
            d, w, old = np.uint32(documents[token]), np.uint32(words[token]), topics[token]
            totals[old] -= 1
            while True:
                state, pick, accept = _two_uniforms(state)
                new = _propose(by_document, d, by_word, w, old, priors, bound, running, pick)
                # Rounding can, very rarely, carry a proposal into the padding.
                if new < len(totals) and accept * bound[new] * (totals[new] + smoothing) < 1:
                    break
            topics[token] = new
            totals[new] += 1
            by_document[d, old] -= 1
            by_document[d, new] += 1
            by_word[w, old] -= 1
            by_word[w, new] += 1


@kernel
def tally(rows: np.ndarray, topics: np.ndarray, table: np.ndarray) -> None:
    """Add each token to its row and topic of `table`."""
    for token in range(len(rows)):
        table[rows[token], topics[token]] += 1


@kernel
def log_likelihood(by_word: np.ndarray, totals: np.ndarray, beta: float) -> float:
    """log p(words | topics), with the topic-term distributions integrated out."""
    smoothing = len(by_word) * beta
    result = 0.0
    for total in totals:
        result += math.lgamma(smoothing) - math.lgamma(total + smoothing)
    for count in by_word.ravel():
        if count:
            result += math.lgamma(count + beta) - math.lgamma(beta)
    return result


@inlined
def _two_uniforms(state: np.uint64) -> tuple[np.uint64, np.float32, np.float32]:
    """One step of SplitMix64, cut into two numbers on [0, 1)."""
    state += np.uint64(0x9E3779B97F4A7C15)
    bits = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    high, low = np.int32(bits >> np.uint64(40)), np.int32(bits & np.uint64(0xFFFFFF))
    return state, np.float32(high) * _FIRST_24_BITS, np.float32(low) * _FIRST_24_BITS


# Typed as Any, since callers do not pass the first argument of an intrinsic.
_intrinsic: Any = intrinsic


@_intrinsic
def _propose(
    _: Any,
    by_document: Any,
    d: Any,
    by_word: Any,
    w: Any,
    old: Any,
    priors: Any,
    bound: Any,
    running: Any,
    pick: Any,
) -> Any:
    """Draw k with weight (n_dk + alpha) (n_wk + beta) bound_k, the `old` topic's count removed.

    numba will not vectorise a running sum, so this is written in LLVM's portable vectors. Topics
    lie in blocks of `LANES`; the uniform `pick` selects a lane, then a block within that lane.
    """
    signature = types.uint32(by_document, d, by_word, w, old, priors, bound, running, pick)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        def array(position: int) -> Any:
            return context.make_array(signature.args[position])(context, builder, values[position])

        width = array(6).nitems
        rows = [
            builder.gep(
                array(at).data, [builder.mul(builder.zext(values[at + 1], width.type), width)]
            )
            for at in (0, 2)
        ]
        blocks = builder.udiv(width, width.type(LANES))
        removed, smoothing = builder.zext(values[4], _INT), cgutils.unpack_tuple(builder, values[5])
        sums = _accumulate(builder, blocks, rows, removed, smoothing, array(6).data, array(7).data)
        return _select(builder, blocks, sums, array(7).data, values[8])

    return signature, generate


def _accumulate(
    builder: Any, blocks: Any, rows: Any, old: Any, priors: Any, bound: Any, running: Any
) -> Any:
    """Each lane's total weight, leaving its running sums over blocks in `running`."""
    sums = cgutils.alloca_once_value(builder, _FLOATS(None))
    topics = cgutils.alloca_once_value(builder, _INTS(list(range(LANES))))
    with cgutils.for_range(builder, blocks) as loop:

        def block(data: Any, vector: Any) -> Any:
            return builder.gep(builder.bitcast(data, vector.as_pointer()), [loop.index])

        is_old = builder.icmp_signed("==", builder.load(topics), _spread(builder, old))
        weight = builder.load(block(bound, _FLOATS), align=4)
        for row, prior in zip(rows, priors, strict=True):
            count = builder.sub(
                builder.load(block(row, _INTS), align=4), builder.zext(is_old, _INTS)
            )
            smoothed = builder.fadd(builder.sitofp(count, _FLOATS), _spread(builder, prior))
            weight = builder.fmul(weight, smoothed)
        builder.store(builder.fadd(builder.load(sums), weight), sums)
        builder.store(builder.load(sums), block(running, _FLOATS), align=4)
        builder.store(builder.add(builder.load(topics), _INTS([LANES] * LANES)), topics)
    return builder.load(sums)


def _select(builder: Any, blocks: Any, sums: Any, running: Any, pick: Any) -> Any:
    """The topic at fraction `pick` of the total weight: a count of the running sums below it."""
    for step in (1, 2, 4):
        sums = builder.fadd(sums, _shift(builder, sums, step))
    target = _spread(builder, builder.fmul(pick, builder.extract_element(sums, _INT(LANES - 1))))
    passed = builder.bitcast(builder.fcmp_ordered("<=", sums, target), ir.IntType(LANES))
    lane = builder.and_(builder.ctpop(builder.zext(passed, _INT)), _INT(LANES - 1))
    rest = builder.fsub(target, _shift(builder, sums, 1))
    below = cgutils.alloca_once_value(builder, _INTS(None))
    with cgutils.for_range(builder, blocks) as loop:
        block = builder.gep(builder.bitcast(running, _FLOATS.as_pointer()), [loop.index])
        is_below = builder.fcmp_ordered("<=", builder.load(block, align=4), rest)
        builder.store(builder.add(builder.load(below), builder.zext(is_below, _INTS)), below)
    return builder.add(
        builder.mul(builder.extract_element(builder.load(below), lane), _INT(LANES)), lane
    )


def _spread(builder: Any, scalar: Any) -> Any:
    first = builder.insert_element(ir.VectorType(scalar.type, LANES)(None), scalar, _INT(0))
    return builder.shuffle_vector(first, first, _INTS(None))


def _shift(builder: Any, vector: Any, step: int) -> Any:
    """Move each value `step` lanes up, filling with zeros."""
    sources = [lane - step if lane >= step else LANES for lane in range(LANES)]
    return builder.shuffle_vector(vector, _FLOATS(None), _INTS(sources))
