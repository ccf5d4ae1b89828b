"""The config's keys, in their dotted spelling (`topics.engine`)."""

from collections.abc import Iterator
from difflib import get_close_matches
from types import UnionType
from typing import Annotated, Any, TypeGuard, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

ANY_NAME = "NAME"  # stands for a name of the user's choice, as in `blocks.NAME.topics`


def fields_of(block: type[BaseModel], prefix: str = "") -> dict[str, FieldInfo]:
    fields: dict[str, FieldInfo] = {}
    for name, field in block.model_fields.items():
        annotation = field.annotation
        if _is_block(annotation):
            fields |= fields_of(annotation, f"{prefix}{name}.")
        elif get_origin(annotation) is dict and _is_block(each := get_args(annotation)[1]):
            fields |= fields_of(each, f"{prefix}{name}.{ANY_NAME}.")
        else:
            fields[f"{prefix}{name}"] = field
    return fields


def _is_block(annotation: Any) -> TypeGuard[type[BaseModel]]:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def accepts(field: FieldInfo, *types: type) -> bool:
    return any(option in types for option in _options(field.annotation))


def _options(annotation: Any) -> Iterator[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType, Annotated):
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from _options(argument)
    else:
        yield origin or annotation


def suggestion(word: str, known: list[str]) -> str:
    """A remedy for a misspelt or misplaced name: the likely one, or else the choices."""
    last = word.lower().replace("-", "_").rpartition(".")[2]
    misplaced = [name for name in known if name.rpartition(".")[2] == last]
    close = get_close_matches(word.lower(), misplaced or known, 1, 0 if misplaced else 0.7)
    if close:
        return f"Did you mean {close[0]}?"
    block = word.rpartition(".")[0]
    beside = [name for name in known if name.startswith(f"{block}.")]
    choices = beside or dict.fromkeys(name.partition(".")[0] for name in known)
    return f"Choose from {', '.join(choices)}."
