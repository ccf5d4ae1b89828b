"""Stage: the specification curve, and the tables of estimates, verdicts, shocks and placebos."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import pandas as pd

from textdsge.inference.limits import MAX_RHAT, MIN_ESS
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import by_stem
from textdsge.report.tables import read_csv, write_csv, write_table
from textdsge.report.verdicts import CLEAR
from textdsge.report.wording import signed
from textdsge.stages.names import SIMULATED
from textdsge.stages.settings.specs import NO_BLOCK
from textdsge.studies.text_dsge.exhibits.published import LEVEL_TOLERANCE, read_published
from textdsge.studies.text_dsge.findings.claims import SHIFTS
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC
from textdsge.studies.text_dsge.robustness.captions import caption_under
from textdsge.studies.text_dsge.robustness.curve import curve_table, draw_curve
from textdsge.studies.text_dsge.robustness.modes import PAPER_PERSISTENCE
from textdsge.studies.text_dsge.robustness.variants import BY_NAME, PLACEBO_KINDS, RULE_AND_CALVO
from textdsge.studies.text_dsge.robustness.verdicts import OVERALL, Panel

Captioner = Callable[[str, str], Caption]  # from a title and a text

TABULATED = [*RULE_AND_CALVO, "kappa_p"]
_FLAG = (
    f"An asterisk marks a run that has not converged: some R-hat exceeds {MAX_RHAT}, or some "
    f"effective sample size is below {MIN_ESS}."
)
_SHOCK_COLUMNS = {
    "shock_correlation": "Shocks: correlation with no text",
    "policy_correlation": "Policy shock: correlation with no text",
    "policy_autocorrelation": "Policy shock: autocorrelation",
    "error_ratio": "Measurement errors, relative to no text",
    "rho_phi": "Persistence of labour supply",
    "rho_g": "Persistence of spending",
}


def show_variants(
    *,
    estimates: Path,
    shocks: Path,
    published: Path,
    exhibits: list[Path],
    notes: list[str],
    suffix: str = "",
) -> None:
    panel = Panel(read_csv(estimates), read_published(published))
    files = {stem.removesuffix(suffix): paths for stem, paths in by_stem(exhibits).items()}
    with_paper = SIMULATED not in notes
    if doubtful := panel.unconverged(panel.converged.index):
        notes = [*notes, f"{doubtful} of {len(panel.converged)} runs have not converged"]
    captioned = partial(caption_under, suffix, notes=notes)
    text = (
        "Posterior means and 90% credible intervals under every variant, from the flattest price "
        "Phillips curve to the steepest. The solid line marks the mean without text on the same "
        "observables. Each dot in the last rows is one placebo's posterior mean."
    )
    caption = captioned("Specification curve", text)
    curve, height = curve_table(panel, with_paper), 2 + 0.17 * len(panel.variants)
    write_figure(draw_curve, curve, files["robustness_curve"], caption, height)
    _write_estimates(panel, files["robustness"], captioned, with_paper)
    _write_verdicts(panel, files["robustness_claims"], captioned)
    _write_seeds(panel, files["robustness_seeds"], captioned)
    _write_placebos(panel, files["robustness_placebos"], captioned)
    _write_shocks(panel, read_csv(shocks), files["robustness_shocks"], captioned)


def list_placebos(*, estimates: list[Path], published: Path, table: Path, specs: list[str]) -> None:
    """Stage: each placebo's overall shift. `estimates` holds a file for each of `specs`."""
    parts = []
    for spec, path in zip(specs, estimates, strict=True):
        panel = Panel(read_csv(path), read_published(published))
        names = panel.placebos.index
        columns = {
            "spec": spec,
            "kind": panel.placebos,
            "number": [int(name.rpartition("_")[2]) for name in names],
            "shift": panel.sizes(panel.shifts).loc[names, OVERALL],
            "converged": panel.converged[names],
        }
        parts.append(pd.DataFrame(columns))
    write_csv(pd.concat(parts), table)


def _flagged(panel: Panel, names: Iterable[str]) -> list[str]:
    return [BY_NAME[name].label + ("" if panel.converged[name] else " *") for name in names]


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    slope = table["kappa_p"].map("{:.4f}".format)
    return table[RULE_AND_CALVO].map("{:.3f}".format).assign(kappa_p=slope)


def _write_estimates(
    panel: Panel, paths: list[Path], captioned: Captioner, with_paper: bool
) -> None:
    names, estimates = panel.names, panel.estimates
    data = estimates[estimates["variant"].isin(names) & estimates["parameter"].isin(TABULATED)]
    means, errors = (_rounded(panel.wide(column).loc[names]) for column in ("mean", "mc_se"))
    shown = (means + " (" + errors + ")").assign(
        **{
            "Highest R-hat": panel.wide("rhat").max(axis=1).map("{:.2f}".format),
            "Lowest ESS": panel.wide("ess_bulk").min(axis=1).map("{:.0f}".format),
        }
    )
    shown.insert(0, "Variant", _flagged(panel, names))
    if with_paper:
        for spec, label in (NO_BLOCK, "The paper, no text"), (PAPER_SPEC, "The paper, with text"):
            paper = _rounded(panel.published["mean"].unstack()).loc[spec]
            shown.loc[label] = pd.Series({"Variant": label, **paper})
    text = f"Posterior means, with their Monte Carlo errors in brackets. {_FLAG}"
    write_table(
        data.drop(columns="note", errors="ignore").assign(
            converged=data["variant"].map(panel.converged)
        ),
        paths,
        captioned("Estimates under every variant", text),
        shown.rename(columns=panel.labels),
    )


def _write_verdicts(panel: Panel, paths: list[Path], captioned: Captioner) -> None:
    data = panel.verdicts.assign(distance=panel.distances, converged=panel.converged)
    data = data.assign(agreeing=panel.agreement.sum(axis=1)).loc[panel.with_block]
    shown = data[list(SHIFTS)].rename(columns=SHIFTS)
    shown.insert(0, "Variant", _flagged(panel, data.index))
    shown["Distance from the paper"] = data["distance"].map("{:.1f}".format)
    shown[f"Means that agree, of {panel.agreement.shape[1]}"] = data["agreeing"]
    text = (
        "A claim holds if the posterior mean moves from no text in the paper's direction, by "
        "between half and twice as much as in the paper. “Direction only” means that the size is "
        f"not clearly in that range. A move within {CLEAR:g} Monte Carlo errors of zero is too "
        "close to call. The distance is the root mean square gap to the "
        "paper's means with text, in its standard deviations without text. Our model without "
        f"text is at {panel.distances[NO_BLOCK]:.1f}. A mean agrees if it is within "
        f"{LEVEL_TOLERANCE} of the paper's standard deviations with text. {_FLAG}"
    )
    caption = captioned("The paper's claims under every variant", text)
    write_table(data.reset_index(), paths, caption, shown)


def _write_seeds(panel: Panel, paths: list[Path], captioned: Captioner) -> None:
    names = [name for own in panel.seeds.values() for name in own]
    gaps = panel.gaps().loc[names]
    shown = gaps.T.map(signed).rename(index=panel.labels)
    shown.loc["Means that agree"] = panel.agreement.loc[names].sum(axis=1).astype(str)
    region = panel.in_region.loc[names]
    shown.loc["Draws in the paper's region"] = region["share"].map("{:.0%}".format)
    shown.loc["Means that agree there"] = region["agreeing"].astype(str)
    shown = shown.set_axis(_flagged(panel, names), axis=1).rename_axis("Parameter").reset_index()
    data = gaps.stack().rename("gap").reset_index()
    data["converged"] = data["variant"].map(panel.converged)
    text = (
        "Our posterior mean less the paper's with text, in its standard deviations, for each "
        f"seed and engine. A mean agrees if the gap is at most {LEVEL_TOLERANCE}. The paper's "
        f"standard deviations of the two persistences near one are tiny. In its region both exceed "
        f"{PAPER_PERSISTENCE}; the last row keeps only such draws, a choice that we made after "
        f"seeing the gaps. {_FLAG}"
    )
    write_table(
        data, paths, captioned("Gaps to the paper under each fit of the topics", text), shown
    )


def _write_placebos(panel: Panel, paths: list[Path], captioned: Captioner) -> None:
    data = panel.placebo_counts
    by_kind = {kind: rows.set_index("parameter") for kind, rows in data.groupby("kind")}
    first = by_kind[data["kind"].iloc[0]]
    shown = pd.DataFrame(
        {
            "Parameter": first.index.map({**panel.labels, OVERALL: "Overall"}),
            "Shift with text": first["text_shift"].map("{:.1f}".format),
            "Shift in the paper": first["paper_shift"].map("{:.1f}".format),
        }
    )
    for kind, label in PLACEBO_KINDS.items():
        rows = by_kind[kind]
        shown[f"{label}: median shift"] = rows["median_shift"].map("{:.1f}".format)
        shown[f"{label}: as far, of {rows['placebos'].iloc[0]}"] = [
            f"{row.as_far_as_text} ({row.as_far_as_paper})" for row in rows.itertuples()
        ]
    text = (
        "Shifts of the posterior mean from no text, in either direction, in standard deviations "
        "without text. Counts are of the placebos that move it at least as far as our text does "
        "(in brackets, as the paper's text does). Overall is the root mean square over the three "
        "policy and two Calvo parameters."
    )
    caption = captioned("How often noise moves estimates as far as text", text)
    write_table(data, paths, caption, shown)


def _write_shocks(
    panel: Panel, shocks: pd.DataFrame, paths: list[Path], captioned: Captioner
) -> None:
    data = shocks.set_index("variant").join(panel.wide("mean"))[list(_SHOCK_COLUMNS)]
    medians = data.loc[panel.placebos.index].groupby(panel.placebos, sort=False).median()
    shown = pd.concat([data.loc[panel.names], medians]).map("{:.3f}".format)
    kinds = [f"{PLACEBO_KINDS[kind]} (median)" for kind in medians.index]
    shown.insert(0, "Variant", [*_flagged(panel, panel.names), *kinds])
    text = (
        "From posterior means; the first and fourth figures average over the shocks and the "
        "observables. Series that measure the shocks should leave them like those without text. "
        "Series that take the shocks over change them, and leave more of the observables to "
        "measurement error. The model gives the policy shock no autocorrelation, so a high one is "
        f"a sign of misspecification. {_FLAG}"
    )
    write_table(
        data.assign(converged=panel.converged).reset_index(),
        paths,
        captioned("What each variant does to the shocks", text),
        shown.rename(columns=_SHOCK_COLUMNS),
    )
