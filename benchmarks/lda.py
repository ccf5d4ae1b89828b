"""Time a sweep of our Gibbs sampler against tomotopy's, one core each, and at ten times the size.

python benchmarks/lda.py [OUT/text/terms.parquet]     (without a file, a simulated corpus)
"""

import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from textdsge.text.gibbs import Chain
from textdsge.text.terms import read_terms
from textdsge.text.topics import DOCUMENT_PRIOR, TERM_PRIOR

TOPICS = 40
ROUNDS = 5


def simulated_corpus(tokens: int = 3_000_000) -> csr_array:
    generator = np.random.default_rng(1)
    zipf = 1 / np.arange(10, 6010)
    cells = (
        generator.integers(45_000, size=tokens),
        generator.choice(6000, tokens, p=zipf / zipf.sum()),
    )
    return coo_array((np.ones(tokens, np.int32), cells)).tocsr()


def our_sweeps(counts: csr_array) -> Callable[[int], object]:
    chain = Chain(counts, TOPICS, seed=1)

    def run(sweeps: int) -> None:
        for _ in range(sweeps):
            chain.advance()

    return run


def tomotopy_sweeps(counts: csr_array) -> Callable[[int], object]:
    import tomotopy  # Here, so that it does not count towards our memory.

    model = tomotopy.LDAModel(k=TOPICS, alpha=DOCUMENT_PRIOR, eta=TERM_PRIOR, seed=1)
    model.optim_interval = 0
    for terms, repeats in zip(
        *(np.split(values, counts.indptr[1:-1]) for values in (counts.indices, counts.data)),
        strict=True,
    ):
        if len(terms):
            model.add_doc(list(map(str, np.repeat(terms, repeats).tolist())))
    return lambda sweeps: model.train(sweeps, workers=1)


def seconds_a_sweep(run: Callable[[int], object], sweeps: int) -> float:
    start = time.process_time()
    run(sweeps)
    return (time.process_time() - start) / sweeps


def peak_megabytes() -> float:
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def main() -> None:
    counts = read_terms(Path(sys.argv[1])).counts if sys.argv[1:] else simulated_corpus()
    print(f"K = {TOPICS}; {counts.shape[0]:,} documents, {counts.shape[1]:,} terms")
    for copies in 1, 10:
        corpus = vstack([counts] * copies, format="csr")
        run = our_sweeps(corpus)
        run(1)
        seconds = seconds_a_sweep(run, 3)
        print(f"{corpus.sum():,} tokens: {seconds:.3f} s a sweep, peak {peak_megabytes():.0f} MB")

    samplers = our_sweeps(counts), tomotopy_sweeps(counts)
    for run in samplers:
        run(20)
    rounds = [[seconds_a_sweep(run, 10) for run in samplers] for _ in range(ROUNDS)]
    ours, theirs = np.median(rounds, axis=0)
    print(f"ours {ours:.3f} s, tomotopy {theirs:.3f} s a sweep: {theirs / ours:.2f} times as fast")


if __name__ == "__main__":
    main()
