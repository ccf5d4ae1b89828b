"""The table of keys in docs/configuration.md. Run this file to write it from the schema."""

import json
from pathlib import Path

from textdsge.pipeline.config.layers import FIELDS, Entry
from textdsge.pipeline.config.resolve import resolve
from textdsge.pipeline.config.schema import PRESETS
from textdsge.stages.settings.blocks import BlockSettings

PAGE = Path(__file__).parents[2] / "docs" / "configuration.md"
BLOCK_DEFAULTS = {name: field.default for name, field in BlockSettings.model_fields.items()}
HEADER = "| Key | `paper` | Other presets | Meaning |\n|---|---|---|---|\n"


def shown(preset, key):
    value = resolve({"preset": Entry(preset, "")}).model_dump(mode="json")
    for part in key.split("."):
        value = BLOCK_DEFAULTS if part == "NAME" else value[part]
    return "`" + json.dumps(value).replace('"', "") + "`"


def table():
    rows = []
    for key, field in FIELDS.items():
        values = {preset: shown(preset, key) for preset in PRESETS}
        others = [
            f"{' and '.join(name for name in PRESETS if values[name] == value)}: {value}"
            for value in dict.fromkeys(values.values())
            if value != values["paper"]
        ]
        if key != "preset":
            rows.append(
                f"| `{key}` | {values['paper']} | {'; '.join(others)} | {field.description} |"
            )
    return HEADER + "\n".join(rows) + "\n"


def test_every_key_has_a_description():
    assert [key for key, field in FIELDS.items() if not field.description] == []


def test_the_page_lists_the_schema():
    assert PAGE.read_text().endswith(table()), "run: python tests/pipeline/test_schema.py"


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text().partition(HEADER)[0] + table())
