"""What one check found."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    subject: str
    words: str  # for a fault, they end with how to mend it
    is_sound: bool = True
