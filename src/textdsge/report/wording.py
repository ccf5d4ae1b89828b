"""Numbers, lists and doubts, as every study writes them. Nothing heavy is imported."""

import math
from collections.abc import Sequence

UNCONVERGED = "not converged"


def with_minus(numbers: str) -> str:
    """Typographic minus signs, for text that holds no hyphen."""
    return numbers.replace("-", "\N{MINUS SIGN}")


def format_number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with an exponent only for extremes."""
    if math.isnan(value):
        return ""
    if value == 0 or math.isinf(value):
        text = f"{abs(value) if value == 0 else value:g}".replace("inf", "\N{INFINITY}")
    elif 1e-6 <= abs(value) < 1e9:
        magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
        text = f"{value:.{max(0, digits - 1 - magnitude)}f}"
    else:
        text = f"{value:.{digits}g}"
    return with_minus(text)


def signed(points: float) -> str:
    return with_minus(f"{points:+.1f}")


def interval(centre: float, low: float, high: float) -> str:
    """The centre alone, if the bounds are NaN."""
    bounds = "" if math.isnan(low) else f" [{format_number(low)}, {format_number(high)}]"
    return format_number(centre) + bounds


def listed(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def ahead(horizons: Sequence[int]) -> str:
    unit = "quarters" if max(horizons) > 1 else "quarter"
    return f"{listed(list(map(str, horizons)))} {unit} ahead"


def flagged(text: str, converged: bool) -> str:
    return text if converged else f"{text} ({UNCONVERGED})"


def flag(doubts: Sequence[str]) -> str:
    """What must follow a number that is simulated, or that rests on doubtful draws."""
    return f" [{'; '.join(doubts)}]" if doubts else ""


def from_to(before: float, after: float) -> str:
    return f"{format_number(before)} to {format_number(after)}"
