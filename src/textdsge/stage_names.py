"""A stage is named `module:function`. The module is under `textdsge.studies`, or is in `stages`."""


def split_stage(stage: str) -> tuple[str, str]:
    module, function = stage.split(":")
    package = "textdsge" if module.startswith("stages.") else "textdsge.studies"
    return f"{package}.{module}", function
