"""The sign-off that a request asks for."""

import datetime

from kuicheck.engine.audit import Audit
from kuicheck.engine.signing import new_sign_off
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.errors import error
from kuicheck.web.jobs import Json


def requested_sign_off(audit: Audit, body: Json) -> SignOff:
    kind = "reported" if body.get("reported") else "check"
    name, by, reason, case, date = (
        str(body.get(key) or "") for key in (kind, "by", "reason", "case", "date")
    )
    try:
        day = datetime.date.fromisoformat(date)
    except ValueError:
        raise error("The sign-off needs its date.", "確認記録には日付が必要です。") from None
    return new_sign_off(
        audit, name, by, reason, day, case=case, rejected=body.get("outcome") == "rejected", kind=kind
    )
