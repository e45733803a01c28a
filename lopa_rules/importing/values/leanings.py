"""Whether the description of a credit reads as that of a layer or of a modifier."""

from functools import cache, lru_cache

from lopa_rules.importing.values.headers import vocabulary
from lopa_rules.study.layer_facts import layer_facts
from lopa_rules.study.lexicons import lexicon, split_phrases
from lopa_rules.study.prose import Lexicon

_NO_KIND = ("other", "procedure")


@cache
def _words() -> Lexicon:
    return Lexicon({name: split_phrases(text) for name, text in vocabulary("credits.toml")["words"].items()})


def named_kind(concepts: frozenset[str]) -> int:
    """1 where a caption names a layer, -1 a modifier, and 0 both or neither. "IPL" outweighs "ignition"."""
    if concepts & {"layer", "modifier"}:
        return ("layer" in concepts) - ("modifier" in concepts)
    is_pfd = "pfd" in concepts and "probability" not in concepts  # "Probability / PFD" heads both kinds
    return ("layer_kind" in concepts or is_pfd) - ("named_modifier" in concepts)


@lru_cache(maxsize=1 << 14)
def leaning(text: str) -> float:
    """From 1, plainly a layer, to -1, plainly a modifier."""
    text = text[:200]
    hits = _words().scan(text, negated=True)
    facts = layer_facts(text)
    # What a description opens with is what it is about.
    layer, modifier = (
        sum(1.5 if hit.start < 2 else 1.0 for hit in hits if hit.label == kind)
        for kind in ("layer", "modifier")
    )
    layer += 2 * bool(facts.tags) + (facts.kind not in _NO_KIND)
    modifier += any(hit.label != "person" for hit in lexicon("modifier").scan(text, negated=True))
    return (layer - modifier) / max(2.0, layer + modifier)
