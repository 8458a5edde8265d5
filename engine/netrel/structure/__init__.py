"""What the shape of a network says, whatever the availabilities."""

from netrel.structure.single_failures import WeakPoints, weak_points, working_weak_points

__all__ = ["WeakPoints", "weak_points", "working_weak_points"]
