from io_excel.colours import PALETTE, product_colour, text_colour


def luminance(colour):
    channels = [channel / 255 for channel in bytes.fromhex(colour[1:])]
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def test_the_first_21_products_have_colours_of_their_own():
    assert len({product_colour(product) for product in range(21)}) == 21


def test_every_label_has_the_contrast_that_wcag_asks_for():
    for colour in PALETTE:
        dark, light = sorted((luminance(colour), luminance(text_colour(colour))))
        assert (light + 0.05) / (dark + 0.05) >= 4.5
