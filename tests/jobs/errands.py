"""Small functions for a worker to run."""

import os
import time

from elv_core.errors import InputError, Remark


def pid(channel):
    return os.getpid()


def add(channel, first, second):
    print("a solver's chatter")
    channel.report("adding")
    return first + second


def until_stopped(channel):
    channel.report(os.getpid())
    while not channel.stop_requested():
        time.sleep(0.01)
    return "best so far"


def stop_requested(channel):
    return channel.stop_requested()


def hang(channel):
    channel.report(os.getpid())
    time.sleep(600)


def refuse(channel):
    raise InputError([Remark("write a time", row=3, column="opens")])


def divide_by_zero(channel):
    return 1 / 0


def die(channel):
    os._exit(9)
