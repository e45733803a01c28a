"""What a column holds, and whether the rest of the workbook lists it."""

import math
from itertools import pairwise
from statistics import mean, median

from lopa_rules.importing.detection.evidence.clues import FIRM, LIKELY, Clue, Clues, Setting
from lopa_rules.importing.layouts.labels import look_up
from lopa_rules.importing.mapping.drafts import Draft
from lopa_rules.importing.values.answers import is_word, verdict
from lopa_rules.importing.values.leanings import leaning
from lopa_rules.importing.values.packed import heading_number, unpack
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.importing.values.standing import stamp_on


def size_of_numbers(draft: Draft, _: Setting) -> Clues:
    numbers = [plain_value(number) for number in draft.profile.numbers]
    if not numbers:
        return
    middle = median(numbers)
    yield Clue("severity", -FIRM * (0 < middle < 0.5))
    if 0 < middle < 5e-4:
        is_round = all(n > 0 and math.isclose(math.log10(n), round(math.log10(n))) for n in numbers)
        yield Clue("target", 1.2 if is_round else -0.5, "it holds small round frequencies")
        yield from (
            Clue("result", 0.8, "it holds small frequencies"),
            Clue("credit", -2),
            Clue("initiating_frequency", -1.5 * ("per_hour" not in draft.concepts)),
        )
    elif 0.02 < middle < 1:
        yield from (Clue("target", -2.5), Clue("result", -0.5))
    if len(numbers) > 3 and all(b == a + 1 for a, b in pairwise(numbers)):
        yield from (
            Clue("id", 2, "it counts the rows"),
            Clue("ignore", 3),
            Clue("credit", -5),
            Clue("severity", -4),
            Clue("initiating_frequency", -4),
        )
    if draft.profile.holds_frequencies:
        yield Clue("credit", -5)
    # A PFD is nearly always a power of ten or smaller than one in ten.
    fractions = [n for n in numbers if 0 < n < 1]
    if fractions and max(fractions) > 0.1:
        yield Clue("modifier_value", 0.6 * sum(n > 0.1 for n in fractions) / len(fractions) + 0.2)
    elif fractions and min(fractions) < 0.05:
        yield Clue("layer_value", 0.5)


def descriptions(draft: Draft, setting: Setting) -> Clues:
    """The words that go with a number say whether it is a layer's or a modifier's."""
    texts = descriptions_of(draft, setting)
    if not texts:
        return
    lean = mean(map(leaning, texts))
    if lean > 0:
        yield Clue("layer_value", 2.6 * lean, "its descriptions read like layers")
    elif lean < 0:
        yield Clue("modifier_value", -2.6 * lean, "its descriptions read like modifiers")


def descriptions_of(draft: Draft, setting: Setting) -> list[str]:
    words = setting.words_of(draft)
    if (
        words
        and (setting.is_blocks or setting.name_of(words) in ("", "layer", "modifier", "layer_tag", "verdict"))
        and words.profile.texts
    ):
        return words.profile.texts[:20]
    own = [piece.text for text in draft.profile.texts[:20] for piece in unpack(text) if len(piece.text) > 2]
    is_prose_label = not draft.label.is_label and len(draft.column.label) > 3
    return own or [draft.column.legend] * bool(draft.column.legend) or [draft.column.label] * is_prose_label


def kind_of_texts(draft: Draft, setting: Setting) -> Clues:
    profile = draft.profile
    if profile.content not in ("text", "packed", "flag") or setting.is_figures(draft):
        return
    if (
        profile.share(lambda cell: verdict(cell) is not None) > 0.7
        and len({verdict(c) for c in profile.cells} - {None})
        and profile.content != "flag"
    ):
        yield Clue("verdict", 1.8, "it says whether targets are met")
    if profile.content == "flag":
        return
    if not profile.share(lambda cell: any(map(str.isdigit, cell.text))):
        yield Clue("due", -2)
    if profile.is_prose:
        yield Clue("cause", 0.1)
    if profile.is_sil:
        yield from (
            Clue("layer_sil", 1.5, "it holds SILs"),
            Clue("required_sil", 1.6, "it holds SILs"),
            Clue("verdict", -3),
        )
    if profile.names_categories and max(map(len, profile.texts)) > 2:
        yield Clue("category", LIKELY, "it holds consequence categories")
    if (
        not profile.is_prose
        and profile.share(lambda cell: stamp_on(cell.text[:16])) > 0
        and (draft.label.concepts & {"status", "unrelated", "measure"} or draft.at == 0)
    ):
        yield Clue("standing", 2 * FIRM, "it marks rows as examples or as superseded")
    if profile.is_prose:
        yield Clue("cause", 2.4 * profile.like_causes, "its text reads like causes")
        yield Clue("consequence", 2.6 * profile.like_consequences, "its text reads like consequences")
        yield Clue("recommendation", 1.6 * profile.like_actions, "its text reads like actions")
        yield Clue("layer", 1.5 * profile.like_layers, "its text reads like protection layers")
        yield from (
            Clue("id", -2 * any(" " in text for text in profile.texts)),
            Clue("severity", -1.0 * (profile.length > 40)),
            Clue("verdict", -1.0 * (profile.length > 40)),
        )
    elif profile.names_factors or (
        profile.like_factor_types > 0.6 and "description" not in draft.label.concepts
    ):
        yield Clue("layer_type", 2.4 + 2 * profile.names_factors, "it holds kinds of layer")
    yield Clue("sensor", 1.9 * (profile.share_of_devices("sensor", "switch") > 0.6), "it holds sensors")
    yield Clue(
        "final_element", 1.9 * (profile.share_of_devices("valve", "control_valve") > 0.4), "it holds valves"
    )
    yield Clue("status", 1.9 * (profile.like_statuses > 0.5), "it holds what a layer's status would")
    yield Clue(
        "layer_tag",
        2.4 * ("tag" in draft.label.concepts and profile.like_layers > 0.4),
        "it holds the layers' tags",
    )


def listed_in_criteria(draft: Draft, setting: Setting) -> Clues:
    """Whatever its header, the severity is the column whose values the criteria list."""
    profile, criteria = draft.profile, setting.criteria
    if (
        not profile.cells
        or not profile.is_whole
        or profile.content == "flag"
        or draft.label.concepts == {"id"}
    ):
        return
    if profile.share(lambda cell: len(cell.text) < 60 and criteria.knows(cell.text)) >= 0.8:
        is_key = criteria.has_key(draft.column.label)
        weight = (
            5
            if is_key
            else (
                1.2 * (not draft.label.concepts & {"credit", "pfd", "rrf", "factor", "probability", "log"})
                if draft.is_numeric
                else 4.5
                if profile.length < 30
                else 3.5
            )
            * (profile.repeats or setting.is_blocks)
        )
        yield Clue("severity", weight, "its values are those of the criteria table")
    elif profile.share(lambda cell: criteria.knows_category(cell.text)) >= 0.8 and not draft.is_numeric:
        yield Clue("category", FIRM + 1, "its values are the criteria table's categories")


def numbers_elsewhere(draft: Draft, setting: Setting) -> Clues:
    """Names or ticks whose numbers are in a register, a legend or the header."""
    if is_ticked(draft, setting):
        yield Clue("credit", FIRM, "its ticks take the number that goes with its header")
        yield Clue("layer_value", 0.5)
    elif is_registered(draft, setting):
        yield Clue("layer_value", 3, "it names layers of the register")
        yield Clue("layer", FIRM, "it names layers of the register")


def is_ticked(draft: Draft, setting: Setting) -> bool:
    label = draft.column.label
    if draft.profile.content != "flag" or not draft.profile.share(lambda cell: is_word(cell, "yes")):
        return False
    is_explained = any(cell.quantity for keys in setting.table.keys.values() for cell in look_up(keys, label))
    has_number = heading_number(draft.column.legend or label) or is_explained or setting.register.find(label)
    return bool(has_number) and setting.name_of(draft) not in ("verdict", "goes_to_lopa")


def is_registered(draft: Draft, setting: Setting) -> bool:
    register = setting.register
    if not register or draft.profile.content not in ("text", "packed") or draft.column.part:
        return False
    is_own_id = setting.name_of(draft) in ("id", "title") and not any(
        d.profile.cells for d in setting.drafts[: draft.at]
    )
    is_free = setting.name_of(draft) in (
        "",
        "ignore",
        "layer",
        "layer_tag",
        "id",
        "due",
        "owner",
        "layer_value",
    )
    return (
        is_free
        and not is_own_id
        and draft.profile.share(
            lambda c: (found := register.find(c.text.split(",")[0])) and found.number_text
        )
        >= 0.6
    )
