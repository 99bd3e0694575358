"""The words a firefighter reads in place of NERIS's codes."""

from neris.labels.calls import USUAL_CALLS, family, family_label, likely_actions, search_words
from neris.labels.wording import choices, group, grouped_choices, label

__all__ = [
    "USUAL_CALLS",
    "choices",
    "family",
    "family_label",
    "group",
    "grouped_choices",
    "label",
    "likely_actions",
    "search_words",
]
