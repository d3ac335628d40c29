"""Matroid oracles, margins and the generic solver. Knows no setting and no file format."""
