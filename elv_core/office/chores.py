"""What the server does for the office without being asked, each in a thread that lives as long as the process."""

import logging
import threading
import time
from collections.abc import Callable

from elv_core.office.office import Office

_SECONDS_BETWEEN: dict[Callable[[Office], object], float] = {
    Office.deliver_messages: 1,
    Office.follow_up_sellers: 5,
    Office.forget_the_old: 60,
}


def start_chores(office: Callable[[], Office]) -> None:
    """The office is asked for at each round, so that a damaged file ends no thread."""

    def keep_doing(chore: Callable[[Office], object], seconds: float) -> None:
        went_well = True
        while True:
            time.sleep(seconds)
            try:
                chore(office())
                went_well = True
            except Exception:  # whatever it is, the next round must come
                if went_well:
                    logging.getLogger(__name__).exception("The office could not %s.", chore.__name__)
                went_well = False

    for chore, seconds in _SECONDS_BETWEEN.items():
        threading.Thread(target=keep_doing, args=(chore, seconds), name=chore.__name__, daemon=True).start()
