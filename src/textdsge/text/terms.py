"""Documents as counts of terms, and their file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.sparse import csr_array

from textdsge.text.lexicon import Lexicon
from textdsge.text.parquet import read_stamped, write_stamped


@dataclass(frozen=True)
class DocumentTerms:
    """`counts` is (documents, terms); `documents` has a row of labels, such as a date, for each."""

    counts: csr_array
    lexicon: Lexicon
    documents: pd.DataFrame

    @property
    def vocabulary(self) -> list[str]:
        return self.lexicon.vocabulary


def write_terms(terms: DocumentTerms, path: Path) -> None:
    table = pa.Table.from_pandas(terms.documents, preserve_index=False)
    for name, values in ("terms", terms.counts.indices), ("counts", terms.counts.data):
        lists = pa.LargeListArray.from_arrays(terms.counts.indptr, values.astype(np.int32))
        table = table.append_column(name, lists)
    write_stamped(table, terms.lexicon._asdict(), path)


def read_terms(path: Path) -> DocumentTerms:
    table, facts = read_stamped(path)
    terms, counts = (table[name].combine_chunks() for name in ("terms", "counts"))
    matrix = csr_array(
        (np.array(counts.values), np.array(terms.values), np.array(terms.offsets)),
        shape=(len(table), len(facts["vocabulary"])),
    )
    labels = table.drop_columns(["terms", "counts"]).to_pandas()
    return DocumentTerms(matrix, Lexicon(**facts), labels)
