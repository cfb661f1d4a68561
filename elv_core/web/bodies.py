"""Reading a request's body, within a limit."""

from starlette.requests import ClientDisconnect, Request


async def body_of(request: Request, most_bytes: int) -> bytes | None:
    """None as soon as it is too long, whatever length it claimed, or if its sender goes away."""
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > most_bytes:
                return None
    except ClientDisconnect:
        return None
    return bytes(body)
