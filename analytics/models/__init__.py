from analytics.models.release import NarrativeRelease

__all__ = ["NarrativeRelease"]
