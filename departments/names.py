import unicodedata


def name_key(name: str) -> str:
    """What two spellings of one station, unit or person share: case and spacing do not count."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
