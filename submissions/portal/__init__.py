"""Bringing in incidents that reached NERIS some other way."""
