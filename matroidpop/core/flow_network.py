"""The manual of 0.1 imports `FlowNetwork` from here. It is defined in `forms/flow_network.py`."""

from .forms.flow_network import FlowNetwork

__all__ = ["FlowNetwork"]
