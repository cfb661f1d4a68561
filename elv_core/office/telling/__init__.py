"""Telling drivers, brokers and sellers what is new for them.

Send only notes in the outbox who has news. The words are written as each message leaves, from what that person was
last told to what is sent by then. So no message is ever stale, and one that waited has the present address and link.
"""
