"""How much a figure, by its words and its value, is an initiating frequency."""

from lopa_rules.importing.layouts.captions import Spot
from lopa_rules.importing.layouts.lines import (
    MEASURES,
    OUTCOMES,
    reads_as_label,
)
from lopa_rules.importing.values.formulas import chooses, operands
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.lexicons import lexicon

RATES = {"frequency", "per_year", "years_between", "per_hour", "per_month"}
CREDITS = {"layer", "pfd", "modifier", "named_modifier", "rrf", "error_probability", "opportunities"}


def as_start(spot: Spot) -> float:
    words = spot.words.cell.text if spot.words else ""
    own, around = sense(spot.label).concepts, sense(spot.group).concepts
    if reads_as_label(words) or not own - MEASURES:
        own |= sense(words).concepts & (
            {"cause", *OUTCOMES, "named_modifier"} if sense(words).coverage >= 0.5 else set()
        )
    number = spot.cell.quantity
    is_yearly = bool(
        number and number.unit and any(unit in spot.cell.text.lower() for unit in ("y", "ano", "ahr", "p.a"))
    )
    is_rate = bool((own | around) & RATES) or is_yearly
    score = 3.0 * ("cause" in own) or 2.0 * ("cause" in around)
    score += 2 * bool(own & RATES or is_yearly) or is_rate
    score -= (2.5 if "cause" in own or ("cause" in around and is_rate and "target" not in own) else 5) * bool(
        own & (OUTCOMES | {"running", "safe_outcome"})
    )
    score -= 1.5 * bool(around & OUTCOMES and "cause" not in own | around)
    score -= (1.5 if "cause" in own or ("cause" in around and "opportunities" in own) else 3) * bool(
        own & CREDITS
    ) + 1.5 * bool(around & CREDITS and "cause" not in own | around)
    score -= 1.5 * ("generic" in own and "cause" not in own)
    score -= 2.5 * (len(operands(spot.cell)) > 2 and not chooses(spot.cell))
    score -= 1.5 * bool(
        number and not number.unit and number.shown > 12 and "years_between" not in own | around
    )
    score -= 2 * bool(number and 0 < plain_value(number) < 1e-4 and "per_hour" not in own | around)
    if score > 0 and "cause" not in own | around:
        score += bool({"fails", "human_error"} & {hit.label for hit in lexicon("cause").scan(words[:200])})
    return score
