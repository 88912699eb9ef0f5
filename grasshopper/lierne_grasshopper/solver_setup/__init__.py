"""What Setup does: gives the solver a Python of its own. Nothing here touches Rhino.

The builder pastes these modules into Setup's script, under the rules in `runtime/__init__.py`.
"""
