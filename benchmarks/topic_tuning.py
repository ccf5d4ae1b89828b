"""Compare settings of the gensim engine on held-out fit and coherence, and on nothing else.

python benchmarks/topic_tuning.py OUT/text/terms.parquet
"""

import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from textdsge.text.fit import coherence, completion_score
from textdsge.text.terms import read_terms
from textdsge.text.variational import fit_variational

TOPICS, HELD_OUT, TRAINING = 40, 3000, 12_000
RANDOM_START = {"warm_sweeps": 0, "passes": 10}
CANDIDATES: dict[str, dict[str, Any]] = {
    "Random start, gensim's priors (1/K, 1/K)": RANDOM_START | {"alpha": "symmetric", "eta": None},
    "Random start, the paper's priors": RANDOM_START,
    "Random start, priors (0.2, 0.05)": RANDOM_START | {"alpha": 0.2, "eta": 0.05},
    "Random start, batch, priors (0.2, 0.5)": RANDOM_START | {"alpha": 0.2, "update_every": 0},
    "100 sweeps, 2 passes": {"warm_sweeps": 100, "passes": 2},
    "300 sweeps, 2 passes": {"warm_sweeps": 300, "passes": 2},
    "300 sweeps, 2 passes, priors (0.2, 0.5)": {"warm_sweeps": 300, "passes": 2, "alpha": 0.2},
    "300 sweeps, 6 passes": {"warm_sweeps": 300, "passes": 6},
    "600 sweeps, 2 passes": {"warm_sweeps": 600, "passes": 2},
}


def main() -> None:
    counts = read_terms(Path(sys.argv[1])).counts
    order = np.random.default_rng(0).permutation(counts.shape[0])
    held_out, training = counts[order[:HELD_OUT]], counts[order[HELD_OUT : HELD_OUT + TRAINING]]
    print("| Settings | Held-out fit | Coherence | Seconds |\n|---|---|---|---|")
    for name, options in CANDIDATES.items():
        start = time.process_time()
        topics, _ = fit_variational(training, TOPICS, 1, **options)
        seconds = time.process_time() - start
        fit, coherent = completion_score(held_out, topics), coherence(counts, topics).mean()
        print(f"| {name} | {fit:.3f} | {coherent:.3f} | {seconds:.0f} |", flush=True)


if __name__ == "__main__":
    main()
