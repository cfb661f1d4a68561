"""Emptying the outbox before a command exits."""

import threading
import time

from elv_core.office.days.day import Day
from elv_core.office.telling.verbs import Telling, TellingVerbs

_COMMAND_WAITS_SECONDS = 40.0
_COMMAND_TRIES = 2


def deliver_now(office: TellingVerbs, day: Day, most_seconds: float = _COMMAND_WAITS_SECONDS) -> list[Telling]:
    """Gives the day's messages that were unsent, as they then stand. Those that are left stay in the outbox."""
    unsent = {telling.message.id for telling in office.tellings(day) if not telling.message.is_told}
    until = time.monotonic() + most_seconds

    def standing() -> list[Telling]:
        return [telling for telling in office.tellings(day) if telling.message.id in unsent]

    def deliver() -> None:
        while time.monotonic() < until:
            office.deliver_messages()
            if not any(map(_is_worth_waiting_for, standing())):
                return
            time.sleep(0.2)

    if unsent:
        # A gateway that hangs must not hold the command.
        (thread := threading.Thread(target=deliver, name="messages", daemon=True)).start()
        thread.join(most_seconds)
    return standing()


def _is_worth_waiting_for(telling: Telling) -> bool:
    message = telling.message
    return message.state == "leaving" or (message.state == "waiting" and message.tries < _COMMAND_TRIES)
