"""What several test files need."""

import matroidpop as mp


def agents(path, **options):
    return mp.load(path, **options).to_dict()["agents"]
