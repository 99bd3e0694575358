from analytics.models.credit import CreditRule, CreditTier, StipendRate
from analytics.models.release import NarrativeRelease

__all__ = ["CreditRule", "CreditTier", "NarrativeRelease", "StipendRate"]
