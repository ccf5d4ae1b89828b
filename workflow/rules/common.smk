"""What every file of rules may use. Results are paths relative to the output folder."""

from textdsge.pipeline.failures import fail_if_noted, report_failures
from textdsge.pipeline.snakemake.outline import Outline, model_file, optional, resource
from textdsge.pipeline.snakemake.planner import stage
from textdsge.pipeline.config.targets import STUDIES, TARGETS
from textdsge.pipeline.stopping import stop_jobs_on_signal
from textdsge.report.files import figure_files, figures_in, table_files, tables_in
from textdsge.stages.settings.data import STAND_IN_NOTE

outline = Outline(workflow, config)
settings, NOTES, RAW = outline.settings, outline.notes, outline.raw_folder
TEXT_NOTES = [note for note in NOTES if note != STAND_IN_NOTE]  # no stand-in touches text
published, parse_spec = outline.published, settings.spec
raw, wanted = outline.raw, outline.wanted
target, target_files, feature = outline.target, outline.target_files, outline.feature
made = lambda *files: [file for file in files if file in target_files(*settings.targets)]


workdir: outline.out


onstart:
    stop_jobs_on_signal()
    outline.planner.forget_forced()


onsuccess:
    fail_if_noted(outline.out)


onerror:
    report_failures(outline.out)
