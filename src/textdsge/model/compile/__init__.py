"""Turn a model's definition into the arithmetic that the kernels run."""
