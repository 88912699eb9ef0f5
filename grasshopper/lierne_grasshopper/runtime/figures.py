"""Numbers as a panel shows them."""


def figure_text(value: float) -> str:
    """To four significant digits, with no exponent."""
    return f"{float(f'{value:.4g}'):,.12g}"
