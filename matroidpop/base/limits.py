"""The stated limits on input. They keep indices in 32 bits and sums of votes in 64."""

from .errors import InputError

AGENTS = 20_000_000
OPTIONS = 50_000_000
RANKED = 250_000_000  # ranked options, over all agents and profiles
UNLISTED = 10_000_000  # agents times houses, for an element per unlisted house
QUOTAS = 1_000_000  # from a table, with * expanded
QUOTA_MEMBERS = 10_000_000  # the agents of those quotas, added up
LOTTERY = 30_000_000  # outcomes times agents, in a fair lottery with unlisted houses
OUTCOMES = 200_000_000  # outcomes times agents, for listing all outcomes of a lottery
PROFILES = 10_000
TABLE_CELLS = 100_000_000  # over all partial orders, tables and functions
WEIGHT = 10**9  # also a table entry
COST = 10**12
VOTE_SUM = 2**60  # agents times the largest vote
NESTING = 32  # of JSON
GROUP_DEPTH = 1_000
OPERATION_DEPTH = 500  # matroid operations inside each other
FILE_BYTES = 2**30  # also after unpacking
CELLS = 100_000_000  # in a text table
WORKBOOK_CELLS = 30_000_000
COLUMNS = 1_000_000


def within(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(f"{what}: {amount:,} is past the limit of {limit:,}")
