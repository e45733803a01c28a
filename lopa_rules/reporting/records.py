"""Results as plain rows under their public names. The JSON report and the DataFrames are made of these."""

import math
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import Any

from lopa_rules.evaluation.results import (
    EventResult,
    Finding,
    SafeguardResult,
    ScenarioResult,
    SideColumnResult,
    SideTableResult,
    WaiverResult,
)
from lopa_rules.reporting.view import Standing
from lopa_rules.study.arithmetic import Outcome
from lopa_rules.study.numbers import tidy

Record = dict[str, Any]


@lru_cache(maxsize=1 << 14)
def json_number(value: float | None) -> float | None:
    """JSON has no infinity, and the digits after the ninth are float noise."""
    return tidy(value) + 0.0 if value is not None and math.isfinite(value) else None


def day(value: date | None) -> str | None:
    return value.isoformat() if value else None


def json_outcome(outcome: Outcome) -> Record:
    return {
        "initiating_frequency": json_number(outcome.initiating_frequency),
        "frequency": json_number(outcome.frequency),
        "target": json_number(outcome.target),
        "required_rrf": json_number(outcome.required_rrf),
        "sil": outcome.sil,
        "verdict": outcome.verdict,
    }


def _books(result: ScenarioResult | EventResult) -> Record:
    claimed = json_outcome(result.claimed)
    return {
        "claimed": claimed,
        "allowed": claimed.copy() if result.allowed is result.claimed else json_outcome(result.allowed),
        "after_actions": json_outcome(result.after_actions) if result.after_actions else None,
    }


def scenario(result: ScenarioResult, standing: Standing) -> Record:
    return {
        "id": result.id,
        "cell": result.cell,
        "event": result.event,
        "standing": standing,
        "reading": result.reading,
        "node": result.node or None,
        "cause": result.cause or None,
        "consequence": result.consequence or None,
        "severity": result.severity or None,
        "category": result.category,
        "stated_frequency": json_number(result.stated_frequency),
        **_books(result),
        "modifiers": [
            {
                "name": modifier.name,
                "kind": modifier.kind,
                "claimed_probability": json_number(modifier.claimed_probability),
                "allowed_probability": json_number(modifier.allowed_probability),
                "cell": modifier.cell,
            }
            for modifier in result.modifiers
        ],
        "ipls": [
            {
                "name": ipl.name,
                "kind": ipl.kind,
                "claimed_pfd": json_number(ipl.claimed_pfd),
                "allowed_pfd": json_number(ipl.allowed_pfd),
                "cell": ipl.cell,
            }
            for ipl in result.ipls
        ],
        "adjustments": [
            {
                "rule": change.rule,
                "finding": change.finding,
                "action": change.action,
                "name": change.name,
                "cell": change.cell,
                "before": json_number(change.before),
                "after": json_number(change.after),
            }
            for change in result.adjustments
        ],
        "recommendations": [
            {"id": action.id or None, "text": action.text, "pfd": json_number(action.pfd)}
            for action in result.recommendations
        ],
        "unverified": list(result.unverified),
    }


def event(result: EventResult) -> Record:
    return {"id": result.id, "scenarios": list(result.scenarios), "summed": result.summed, **_books(result)}


def safeguard(result: SafeguardResult) -> Record:
    return {
        "name": result.name,
        "kind": result.kind,
        "scenarios": list(result.scenarios),
        "demand": json_number(result.demand),
    }


def side_column(column: SideColumnResult) -> Record:
    return {
        "name": column.name,
        "header": column.header,
        "type": column.type,
        "unit": column.unit or None,
        "computed": column.computed,
    }


def side_rows(table: SideTableResult) -> Iterator[Record]:
    names = [column.name for column in table.columns]
    for row in table.rows:
        yield {"cell": row.cell or None, "values": dict(zip(names, row.values, strict=True))}


def finding(result: Finding, *, provisional: bool = False) -> Record:
    return {
        "id": result.id,
        "rule": result.rule,
        "topic": result.topic,
        "level": result.level,
        "status": result.status,
        "provisional": provisional,
        "scenarios": list(result.scenarios),
        "cells": list(result.cells),
        "message": result.message,
        "effect": result.effect or None,
        "advice": result.advice or None,
        "source": result.source or None,
        "inferred": list(result.inferred),
        "missing": list(result.missing),
        "waiver": _waiver(result.waiver) if result.waiver else None,
    }


def _waiver(result: WaiverResult) -> Record:
    return {"reason": result.reason, "by": result.by or None, "until": day(result.until)}
