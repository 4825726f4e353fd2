"""A product's one colour, on screen and in the export. Colours are `#RRGGBB`."""

# Okabe and Ito's set for colour-blind readers. Lighter and darker shades of it extend it to 21 products.
_HUES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442")

CHANGEOVER_COLOUR = "#3B4048"
CLEANING_COLOUR = "#6B3FB8"
STOP_COLOUR = "#D9DCE1"


def _channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def _mixed(colour: str, grey: int, share: float) -> str:
    return "#" + bytes(round(channel + (grey - channel) * share) for channel in _channels(colour)).hex().upper()


PALETTE = (*_HUES, *(_mixed(hue, 255, 0.55) for hue in _HUES), *(_mixed(hue, 0, 0.35) for hue in _HUES))


def product_colour(product: int) -> str:
    """By the product's position in the problem. Colours repeat, so a label must go with them."""
    return PALETTE[product % len(PALETTE)]


def text_colour(background: str) -> str:
    """Black or white, whichever has more contrast."""
    red, green, blue = ((channel / 255) ** 2.2 for channel in _channels(background))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 else "#FFFFFF"
