"""Pictures of a pack, as text and as SVG."""

from .picture import Picture, show

__all__ = ["Picture", "show"]
