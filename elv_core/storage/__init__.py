"""Saved work, in one SQLite file."""

from elv_core.storage.documents import SaveConflict as SaveConflict
from elv_core.storage.documents import Saved as Saved
from elv_core.storage.store import SavedList as SavedList
from elv_core.storage.store import Store as Store
