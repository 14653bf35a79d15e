"""Numbers as people read them."""


def plural(count: int, noun: str, form: str = "") -> str:
    """As in "1 page" and "2 touches". `form` is the number's format: "," groups its digits."""
    ending = "" if count == 1 else "es" if noun.endswith(("ch", "s")) else "s"
    return f"{count:{form}} {noun}{ending}"


def seconds(microseconds: int) -> str:
    """To the millisecond. It rounds down, as the kernel's summary does, so that the two agree."""
    return f"{microseconds // 1000 / 1000:.3f} s"
