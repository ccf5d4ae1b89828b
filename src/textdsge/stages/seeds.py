"""Random numbers that do not depend on the order or the number of jobs."""

import zlib

import numpy as np


def job_generator(seed: int, *job: str) -> np.random.Generator:
    """A stream of random numbers that depends only on the seed and on what the job is."""
    return np.random.default_rng([seed, *(zlib.crc32(part.encode()) for part in job)])
