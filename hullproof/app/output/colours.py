"""Colours that colour-blind readers can tell apart, and that survive a grey printer.

Whatever passes is blue, darker as it nears its limit. One bright vermilion means failure and
nothing else, and it never stands without the word.
"""

FAILURE = "#ff3c00"
FAILURE_INK = "#b32400"  # darker, for lettering
INK = "#1b1f24"
FAINT = "#5b6470"
NO_VALUE = "#c8c8c8"
CHANGED = "#0072b2"
FORCE = "#a0186e"
FOOTPRINT = "#e9a6cf"

# Colour scales, from the least value to the greatest.
UTILISATION = ("#eef4fa", "#b9d5ea", "#6baed6", "#2b7bba", "#0b3d80")
SEQUENTIAL = ("#ffffd9", "#d6efb3", "#8fd2b9", "#41b6c4", "#1d91c0", "#225ea8", "#14205e")
SIGNED = ("#2d004b", "#8073ac", "#d8daeb", "#f7f7f7", "#fee0b6", "#e08214", "#7f3b08")
# These two are pale, so that arrows stand out against them.
LOADS = ("#fffdeb", "#d6efb3", "#8fd2b9", "#4fb3d9")
SIGNED_LOADS = ("#e69f00", "#f3d080", "#fffdeb", "#a5dcc8", "#4fb3d9")

# Paul Tol's muted set, and then two of Okabe and Ito's.
CATEGORIES = (
    "#332288",
    "#88ccee",
    "#ddcc77",
    "#117733",
    "#cc6677",
    "#44aa99",
    "#882255",
    "#999933",
    "#aa4499",
    "#e69f00",
    "#000000",
)


def ink_for(passed: bool | None) -> str:
    """Return the colour of lettering about something that passes, fails or is not judged."""
    return FAILURE_INK if passed is False else INK
