# Raw files are never the output of a job, so that no rerun can replace one. Before the first job,
# the planner downloads those behind the requested results (see resources/sources.yaml).
if not settings.demo.simulate:

    rule download_everything:
        """Every source in the register, whether or not a result needs it."""
        input:
            lambda wildcards: outline.planner.provide(outline.supply.every_file()),
