"""The tables beside the preferences: capacities, groups, quotas, fixed places, costs and solutions."""
