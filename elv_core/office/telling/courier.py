"""Who empties the outbox: a thread of the server for as long as it lives, or a command before it exits."""

import logging
import threading
import time
from collections.abc import Callable

from elv_core.office.days.day import Day
from elv_core.office.telling.verbs import Telling, TellingVerbs

_LOOK_EVERY_SECONDS = 1.0
_FOLLOW_UP_EVERY_SECONDS = 5.0
_COMMAND_WAITS_SECONDS = 40.0
_COMMAND_TRIES = 2


def keep_delivering(office: Callable[[], TellingVerbs]) -> None:
    """The office is asked for at each round, so that a damaged file does not end the thread."""

    def deliver() -> None:
        followed_at, was_well = 0.0, True
        while True:
            time.sleep(_LOOK_EVERY_SECONDS)
            try:
                office().deliver_messages()
                if time.monotonic() - followed_at > _FOLLOW_UP_EVERY_SECONDS:
                    followed_at = time.monotonic()
                    office().follow_up_sellers()
                was_well = True
            except Exception:  # whatever it is, the next round must come
                if was_well:
                    logging.getLogger(__name__).exception("Messages could not be delivered.")
                was_well = False

    threading.Thread(target=deliver, name="messages", daemon=True).start()


def deliver_now(office: TellingVerbs, day: Day, most_seconds: float = _COMMAND_WAITS_SECONDS) -> list[Telling]:
    """Gives the day's messages that were unsent, as they then stand. Those that are left stay in the outbox."""
    unsent = {telling.message.id for telling in office.tellings(day) if not telling.message.is_told}
    until = time.monotonic() + most_seconds

    def standing() -> list[Telling]:
        return [telling for telling in office.tellings(day) if telling.message.id in unsent]

    def deliver() -> None:
        while time.monotonic() < until:
            office.deliver_messages()
            messages = (telling.message for telling in standing())
            if not any(own.state == "leaving" or (own.state == "waiting" and own.tries < _COMMAND_TRIES) for own in messages):
                return
            time.sleep(0.2)

    if unsent:
        # A gateway that hangs must not hold the command.
        (thread := threading.Thread(target=deliver, name="messages", daemon=True)).start()
        thread.join(most_seconds)
    return standing()
