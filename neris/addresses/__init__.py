"""One typed address line to NERIS's location parts, and back."""

from neris.addresses.display import describe, full_line, street_line
from neris.addresses.parser import LINE_KEYS, parse_address

__all__ = ["LINE_KEYS", "describe", "full_line", "parse_address", "street_line"]
