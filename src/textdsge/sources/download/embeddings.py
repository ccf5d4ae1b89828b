"""Embeddings from any endpoint that speaks OpenAI's protocol, each text paid for once."""

import hashlib
import json
import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock
from platformdirs import user_cache_path

from textdsge.errors import InputError
from textdsge.sources.download.http import Client, Limits, Progress, public_address
from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, atomic_path, check_format

KEY_VARIABLE = "TEXTDSGE_EMBEDDINGS_KEY"
CACHE_VARIABLE = "TEXTDSGE_EMBEDDINGS_CACHE"
BATCH_TEXTS = 16
MAX_DIMENSIONS = 20_000

# Rate limits are by the minute, and a model on a CPU may think for long before its first byte.
_LIMITS = Limits(attempts=8, silence=300)
_REMEDY = (
    f"Check embeddings.url, embeddings.model, embeddings.chunk_characters and the key in "
    f"{KEY_VARIABLE}, then run again; the texts embedded so far are kept."
)


class Endpoint:
    """`url` is the service's base address, to which `/embeddings` is added."""

    def __init__(self, url: str, model: str, limits: Limits = _LIMITS):
        self.model = model
        self._url = url.rstrip("/").removesuffix("/embeddings") + "/embeddings"
        self._key = os.environ.get(KEY_VARIABLE, "").strip()
        if not re.fullmatch(r"[!-~]*", self._key):
            raise InputError(
                f"{KEY_VARIABLE}: the key has a space or a character outside ASCII. Set it again."
            )
        self._client = Client(_REMEDY, limits, [self._key])

    def embed(self, texts: Sequence[str]) -> np.ndarray:
        """(texts, dimensions), from one request."""
        body = {"model": self.model, "input": list(texts)}
        vectors = _vectors(self._client.post_json(self._url, body, self._key).content, len(texts))
        if vectors is None:
            raise InputError(
                f"{public_address(self._url)}: the reply does not hold one finite, non-zero "
                f"embedding for each text, in OpenAI's format. {_REMEDY}"
            )
        return vectors


def _vectors(content: bytes, count: int) -> np.ndarray | None:
    try:
        items = json.loads(content)["data"]
        places = [item.get("index", place) for place, item in enumerate(items)]
        with np.errstate(over="ignore"):
            vectors = np.array([item["embedding"] for item in items], dtype=np.float32)
        whole = sorted(places) == list(range(count)) and vectors.ndim == 2
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        return None
    if not (whole and vectors.shape[1] <= MAX_DIMENSIONS):
        return None
    sound = np.isfinite(vectors).all() and vectors.any(axis=1).all()
    return vectors[np.argsort(places)] if sound else None


def embed_texts(
    texts: Sequence[str], endpoint: Endpoint, progress: Progress | None = None
) -> np.ndarray:
    """(texts, dimensions). Only texts that this model has not embedded before are sent."""
    folder = cache_folder(endpoint.model)
    folder.mkdir(parents=True, exist_ok=True)
    keys = [_digest(text) for text in texts]
    by_key = dict(zip(keys, texts, strict=True))
    with FileLock(folder / ".lock"):  # A second run waits, and then finds the first one's work.
        known = _read_cache(folder, set(keys))
        missing = [key for key in by_key if key not in known]
        for first in range(0, len(missing), BATCH_TEXTS):
            batch = missing[first : first + BATCH_TEXTS]
            vectors = endpoint.embed([by_key[key] for key in batch])
            _check_sizes([*list(known.values())[:1], vectors[0]], endpoint.model)
            _write_batch(folder, batch, vectors)
            known.update(zip(batch, vectors, strict=True))
            if progress:
                progress(len(known), len(by_key))
    _check_sizes(list(known.values()), endpoint.model)
    return np.array([known[key] for key in keys])


def cache_folder(model: str) -> Path:
    root = os.environ.get(CACHE_VARIABLE) or user_cache_path("textdsge") / "embeddings"
    readable = re.sub(r"[^A-Za-z0-9]+", "-", model)[:40]
    return Path(root).expanduser() / f"{readable}-{_digest(model)[:12]}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _check_sizes(vectors: list[np.ndarray], model: str) -> None:
    sizes = sorted({len(vector) for vector in vectors})
    if len(sizes) > 1:
        raise InputError(
            f"{cache_folder(model)}: {model} has given embeddings of both {sizes[0]} and "
            f"{sizes[-1]} numbers, so two models share that name. Move this folder away, or "
            "correct embeddings.model."
        )


def _write_batch(folder: Path, keys: list[str], vectors: np.ndarray) -> None:
    column = pa.FixedSizeListArray.from_arrays(vectors.ravel(), vectors.shape[1])
    stamp = {FORMAT_KEY: str(FORMAT_VERSION)}
    table = pa.table({"text_sha256": keys, "embedding": column}, metadata=stamp)
    with atomic_path(folder / f"{_digest(''.join(keys))[:32]}.parquet") as path:
        pq.write_table(table, path, use_dictionary=False, write_page_checksum=True)


def _read_cache(folder: Path, wanted: set[str]) -> dict[str, np.ndarray]:
    known: dict[str, np.ndarray] = {}
    for path in sorted(folder.glob("[!.]*.parquet")):
        try:
            table = pq.read_table(path, page_checksum_verification=True)
        except (pa.ArrowInvalid, OSError):
            warnings.warn(f"{path}: damaged, so its texts are embedded again.", stacklevel=2)
            continue
        check_format(path, (table.schema.metadata or {}).get(FORMAT_KEY.encode()))
        pairs = zip(table["text_sha256"].to_pylist(), table["embedding"].to_numpy(), strict=True)
        known.update((key, vector) for key, vector in pairs if key in wanted)
    return known
