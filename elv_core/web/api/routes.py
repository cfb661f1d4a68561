"""The API's addresses, its token and its limits. With no ELV_API_TOKEN, it answers 404 to everything."""

import hashlib
import hmac
import os
from collections.abc import Awaitable, Callable, Iterable
from functools import partial

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import BaseRoute, Mount, Route, Router

from elv_core.errors import ElvError, InputError, RoadError
from elv_core.language import _
from elv_core.office import Conflict, Office
from elv_core.office.days.verbs import InThePast, OutOfDate
from elv_core.web.api.description import description
from elv_core.web.api.forms import Fault, Refusal
from elv_core.web.api.operations import OPERATIONS, Call, NotFound, Operation
from elv_core.web.bodies import body_of
from elv_core.web.rate_limit import RateLimit

MOST_BYTES = 2_000_000
BURST, A_SECOND = 1200, 20
_STATUSES = {
    NotFound: 404,
    Conflict: 409,
    OutOfDate: 409,
    InThePast: 409,
    InputError: 422,
    RoadError: 502,
    ElvError: 503,
}
_EVERY_METHOD = ("GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "QUERY")
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}

Endpoint = Callable[[Request], Awaitable[Response]]


def api_routes(office: Callable[[], Office]) -> list[BaseRoute]:
    """To serve beside the dashboard's pages, also where those are under a base path."""
    limit = RateLimit(burst=BURST, a_second=A_SECOND)

    def guarded(serve: Endpoint) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            if not (token := os.environ.get("ELV_API_TOKEN", "").strip()):
                return _refusal(404, _("The API is off. Set ELV_API_TOKEN to turn it on."))
            # Wrong tokens are counted apart, so that guessing cannot lock out the office's own program.
            is_known = _has_token(request, token)
            if not limit.allows("known" if is_known else "unknown"):
                return _refusal(429, _("Too many requests. Try again in a moment."), **{"Retry-After": "1"})
            if not is_known:
                return _refusal(401, _("The token is wrong or missing."), **{"WWW-Authenticate": "Bearer"})
            return await serve(request)

        return endpoint

    async def described(request: Request) -> Response:
        return JSONResponse(description(), headers=_HEADERS)

    async def nothing(request: Request) -> Response:
        return _refusal(404, _("The API has no such address."))

    paths = {operation.path: [own for own in OPERATIONS if own.path == operation.path] for operation in OPERATIONS}
    routes = [
        Route(path.replace("{car}", "{car:path}"), guarded(partial(_serve, office, own)), methods=_EVERY_METHOD)
        for path, own in paths.items()
    ]
    others = [
        Route("/openapi.json", guarded(described)),
        Route("/{rest:path}", guarded(nothing), methods=_EVERY_METHOD),
    ]
    router = Router([*routes, *others], redirect_slashes=False)
    return [Mount("/api", router), Mount("/{base:path}/api", router)]


def _has_token(request: Request, token: str) -> bool:
    """Digests are compared, so that the time taken tells nothing of the token or its length."""
    scheme, _space, given = request.headers.get("Authorization", "").partition(" ")
    digests = hashlib.sha256(given.strip().encode("latin-1")).digest(), hashlib.sha256(os.fsencode(token)).digest()
    return hmac.compare_digest(*digests) and scheme.lower() == "bearer"


async def _serve(office: Callable[[], Office], operations: list[Operation], request: Request) -> Response:
    if (operation := next((own for own in operations if own.method == request.method), None)) is None:
        allowed = tuple(own.method for own in operations)
        return _refusal(405, _("This address takes {methods:or}.", methods=allowed), Allow=", ".join(allowed))
    if (content := await body_of(request, MOST_BYTES)) is None:
        return _refusal(413, _("The body is over {most:,} bytes. Send fewer cars at once.", most=MOST_BYTES))
    subject = request.path_params.get("car") or request.path_params.get("date", "")
    try:
        given = {name: value for name, value in request.query_params.items() if value}
        query = operation.query and operation.query.model_validate(given)
        body = operation.body and operation.body.model_validate_json(content or b"{}")
    except ValidationError as error:
        return _refusal(422, _("The request cannot be read."), map(_fault, error.errors()))
    try:
        reply: BaseModel = await run_in_threadpool(
            lambda: operation.run(Call(office().as_person("API"), subject, query, body))
        )
    except ElvError as error:
        remarks = error.faults if isinstance(error, InputError) else ()
        faults = [Fault(car=own.row, field=own.column, message=str(own.message)) for own in remarks]
        return _refusal(
            next(status for kind, status in _STATUSES.items() if isinstance(error, kind)), str(error), faults
        )
    return Response(reply.model_dump_json(), media_type="application/json", headers=_HEADERS)


def _fault(detail: ErrorDetails) -> Fault:
    match detail["loc"]:
        case ("cars", int(position), *field):
            return Fault(car=position + 1, field=next(map(str, field), None), message=detail["msg"])
        case location:
            return Fault(car=None, field=next(map(str, location), None), message=detail["msg"])


def _refusal(status: int, words: str, faults: Iterable[Fault] = (), /, **headers: str) -> Response:
    one_a_field = {
        (fault.car, fault.field, "" if fault.field else fault.message): fault for fault in reversed(list(faults))
    }
    refusal = Refusal(error=str(words), faults=list(one_a_field.values())[::-1])
    return Response(refusal.model_dump_json(), status, _HEADERS | headers, "application/json")
