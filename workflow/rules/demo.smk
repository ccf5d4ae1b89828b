from textdsge.report.files import figure_files, table_files
from textdsge.studies.text_dsge.settings.data import FRED_SERIES

if settings.demo.simulate:

    rule simulate_raw_data:
        """FRED, Greenbook and transcript files, simulated from known parameters and topics."""
        input:
            model=model_file("medium_nk"),
        output:
            fred=[raw(f"fred/{name}.csv") for name in FRED_SERIES],
            fred_qd=raw("fred_qd/current.csv"),
            greenbook=raw("greenbook/GBweb_Row_Format.xlsx"),
            transcripts=directory(raw("fomc/transcripts")),
            notice=raw("SIMULATED.txt"),
        params:
            start=settings.data.start,
            end=settings.data.end,
            seed=settings.seed,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("text_dsge.demo.simulation:simulate_raw_data")
