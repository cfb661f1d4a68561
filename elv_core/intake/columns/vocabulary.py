"""The columns that a kind of table may have, and which of them a heading means."""

from elv_core.intake.word_matching import Column as Column
from elv_core.intake.word_matching import Vocabulary as Vocabulary
