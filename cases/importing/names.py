"""Make the names of panels and points from a user's words."""

import re
from collections import Counter
from collections.abc import Sequence

# The first of these words that a layer's name holds gives the role.
_ROLE_WORDS = {
    "bulkhead": "longitudinal-bulkhead",
    "girder": "girder",
    "inner-bottom": "inner-bottom",
    "tank-top": "inner-bottom",
    "bulwark": "bulwark",
    "topside": "side",
    "deck": "deck",
    "bilge": "bilge",
    "bottom": "bottom",
    "side": "side",
    "keel": "keel",
}
_TOTAL = re.compile(r"(grand-|sub-?)?(totals?|sum)(-.*)?|.*-(sub-?)?total")


def slug(text: str) -> str:
    """Return the words of the text in lower case, joined by hyphens."""
    return "-".join(re.findall(r"[^\W_]+", text.lower()))


def named_role(layer: str) -> str | None:
    """Return the panel role that the name of a layer states, if it states one."""
    name = slug(layer)
    for word, role in _ROLE_WORDS.items():
        if re.search(rf"\b{word}s?\b", name):
            return role
    return None


def names_a_total(text: str) -> bool:
    """Return whether the text labels a row that sums others."""
    return bool(_TOTAL.fullmatch(slug(text)))


def unique(names: Sequence[str], favoured: Sequence[bool] | None = None) -> list[str]:
    """Return the names with their repeats numbered: the second `side` becomes `side-2`.

    Names that are marked as `favoured` are counted before all others, wherever they stand.
    """
    order = list(range(len(names)))
    if favoured is not None:
        order.sort(key=lambda index: not favoured[index])
    taken = set(names)
    counts: Counter[str] = Counter()
    numbered = list(names)
    for index in order:
        name = names[index]
        counts[name] += 1
        if counts[name] > 1:
            while f"{name}-{counts[name]}" in taken:
                counts[name] += 1
            numbered[index] = f"{name}-{counts[name]}"
    return numbered
