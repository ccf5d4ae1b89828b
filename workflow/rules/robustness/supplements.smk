"""Supplements E and F."""

SUPPLEMENT_SPECS = [spec for spec in SUPPLEMENTS if parse_spec(spec).block]
DRAWN_SPECS = list(dict.fromkeys(one for spec in SUPPLEMENT_SPECS for one in (parse_spec(spec).baseline, spec)))


use rule gather_chains as gather_variant_chains with:
    input:
        chains=lambda wildcards: chains_of(wildcards.variant, wildcards.suffix),
    output:
        draws="robustness/{variant}{suffix}/draws.nc",
    wildcard_constraints:
        variant="|".join(RUNS),


use rule summarise_posteriors as summarise_supplements with:
    input:
        draws=[draws_of(spec) for spec in DRAWN_SPECS],
    output:
        table=["robustness/posterior.csv"],
    params:
        specs=DRAWN_SPECS,
        notes=NOTES,
        block="robustness",


for spec in SUPPLEMENT_SPECS:

    rule:
        """The figures of Supplement E or F, from chains of the variants' length."""
        name:
            f"draw_supplement_{spec}"
        input:
            model=model_file(settings.model),
            draws=[draws_of(parse_spec(spec).baseline), draws_of(spec)],
            posterior="robustness/posterior.csv",
            observables=parse_spec(spec).observables,
            noncore=parse_spec(spec).noncore,
            published=PUBLISHED,
        output:
            exhibits=catalogue.comparison_files(parse_spec(spec)),
        params:
            specs=[parse_spec(spec).baseline, spec],
            featured=False,
            notes=NOTES,
        resources:
            mem_mb=2000,
            runtime=10,
        shell:
            stage("text_dsge.exhibits.comparison:draw_comparison")

    target("robustness", catalogue.comparison_files(parse_spec(spec)))
