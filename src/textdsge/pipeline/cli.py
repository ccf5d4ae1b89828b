"""The `textdsge` command. Each subcommand imports what it needs, so that all start quickly."""

import json
import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from textdsge import __version__
from textdsge.errors import InputError
from textdsge.pipeline.config.targets import TARGETS
from textdsge.storage import ensure_cache

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
Assignments = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a setting. Repeatable.")
]
Cores = Annotated[
    int | None, Option(metavar="N", min=1, help="Run N jobs at once, not one a core.")
]
_NEED_UNIX = ["run"], ["estimate"], ["why"], ["verify"]
DryRun = Annotated[bool, Option("--dry-run", help="Say what would run, and why.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"textdsge {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """DSGE models estimated with text, from raw data to every table and figure."""


@app.command(epilog="Whatever follows -- goes to Snakemake.")
def run(
    context: typer.Context,
    words: Annotated[
        list[str] | None,
        Argument(
            metavar="[PRESET | FILE.yaml] [TARGET...]",
            help=f"Presets: demo (the default), paper, paper-exact. Targets: {', '.join(TARGETS)}.",
        ),
    ] = None,
    data: Annotated[
        Path | None, Option(metavar="DIR", help="Read raw files from DIR, and download nothing.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write results to DIR, not results/PRESET.")
    ] = None,
    assignments: Assignments = None,
    cores: Cores = None,
    dry_run: DryRun = False,
    refresh: Annotated[
        bool, Option("--refresh", help="Download raw files again, and report what was revised.")
    ] = False,
) -> None:
    """Build results, rerunning only what changed."""
    from textdsge.pipeline.config.request import requested_config
    from textdsge.pipeline.snakemake.launch import launch

    assignments = [*(assignments or []), *(["downloads.refresh=true"] if refresh else [])]
    config = requested_config(words or [], data, out, assignments)
    raise typer.Exit(launch(config, cores, dry_run, flags=context.obj))


@app.command(epilog="Whatever follows -- goes to Snakemake.")
def estimate(
    context: typer.Context,
    model: Annotated[Path, Argument(metavar="MODEL.mod")],
    observables: Annotated[
        Path | None, Option(metavar="FILE", help="A table to use in place of the file's datafile.")
    ] = None,
    documents: Annotated[
        str | None, Option(metavar="PATH", help="A folder or a table of dated documents.")
    ] = None,
    series: Annotated[
        str | None, Option(metavar="FILE", help="A table of other series that load on the shocks.")
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write results to DIR, not results/MODEL.")
    ] = None,
    assignments: Assignments = None,
    cores: Cores = None,
    dry_run: DryRun = False,
) -> None:
    """Estimate a Dynare model file as it stands, and write a report."""
    from textdsge.pipeline.config.request import estimation_config
    from textdsge.pipeline.snakemake.launch import launch

    blocks = {kind: path for kind, path in (("documents", documents), ("series", series)) if path}
    config = estimation_config(model, observables, blocks, out, assignments or [])
    raise typer.Exit(launch(config, cores, dry_run, flags=context.obj))


@app.command()
def why(
    file: Path,
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of text.")] = False,
) -> None:
    """Show everything that a result was made from."""
    from textdsge.pipeline.provenance.hashing import hash_path
    from textdsge.pipeline.provenance.trail import describe_trail, find_result, trail

    out, result = find_result(file)
    chain = trail(out, result, hash_path(out / result))
    if chain["record"] is None:
        raise InputError(f"{file}: edited or removed since it was made. Run again to rebuild it.")
    print(json.dumps(chain, indent=1) if as_json else "\n".join(describe_trail(chain)))


@app.command()
def verify(out_dir: Path) -> None:
    """Exit with 0 only if every result matches its record."""
    from textdsge.pipeline.provenance.verify import verify

    verdict = verify(out_dir.resolve())
    for result, fault in verdict.faults.items():
        print(f"{result}: {fault}")
    for remark in verdict.remarks():
        print(remark)
    if verdict.faults:
        print(f"Files at fault: {len(verdict.faults)}. Run again to rebuild them.")
        raise typer.Exit(1)
    print(f"All {verdict.results} results match their records.")


@app.command()
def check(model: Annotated[str, Argument(metavar="MODEL.mod")]) -> None:
    """Describe a model's steady state, determinacy, data, identification and priors."""
    from textdsge.model.check import describe

    text, ok = describe(model)
    print(text)
    raise typer.Exit(0 if ok else 1)


@app.command()
def init(folder: Annotated[Path, Argument(metavar="DIR")]) -> None:
    """Write a small working project to edit: model, data and config."""
    from textdsge.studies.own.starter import write_project

    config = write_project(folder)
    print(f"Wrote a project with simulated data to {folder}. Run it with:\n")
    print(f"    {shlex.join(['textdsge', 'run', str(config)])}")


def main() -> None:
    arguments = sys.argv[1:]
    launches = arguments[:1] in (["run"], ["estimate"])
    split = arguments.index("--") if launches and "--" in arguments else None
    flags = [] if split is None else arguments[split + 1 :]
    if sys.platform == "win32" and arguments[:1] in _NEED_UNIX and "--help" not in arguments:
        sys.exit(
            f"Error: `textdsge {arguments[0]}` does not run on Windows itself. Run it inside WSL "
            "(wsl --install), or use textdsge from Python."
        )
    ensure_cache()
    try:
        app(arguments[:split], prog_name="textdsge", obj=flags)
    except InputError as error:
        sys.exit(f"Error: {error}")
