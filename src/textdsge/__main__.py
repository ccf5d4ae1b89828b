"""`python -m textdsge` is the `textdsge` command."""

from textdsge.pipeline.cli import main

main()
