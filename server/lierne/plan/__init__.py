"""From a problem as drawn to nodes with their supports, loads and potential members."""

from lierne.plan.build import build_plan
from lierne.plan.frame import Frame
from lierne.plan.model import Plan
from lierne.plan.nodes.size import divisions_of, estimate_nodes, with_divisions
from lierne.plan.size_limit import MAX_NODES

__all__ = ["MAX_NODES", "Frame", "Plan", "build_plan", "divisions_of", "estimate_nodes", "with_divisions"]
