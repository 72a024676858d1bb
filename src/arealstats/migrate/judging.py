"""Comparing each call that was repeated here with the answer that the script got."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.connection.installation import rscript_on_path
from arealstats.crosscheck.connection.messages import value_of
from arealstats.crosscheck.connection.rscript import Connection
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.crosscheck.differences.discrepancy import Script
from arealstats.crosscheck.report import KNOWN, MATCH, NOT_COMPARABLE, Answer
from arealstats.migrate.expressions import Variable
from arealstats.migrate.steps import Step

# The names that an adapter asks for in older versions of spdep.
_OLDER_R_NAMES = {"lm_rstests": ("lm.LMtests",)}
_FIELDS_SHOWN = 3
_Flattened: TypeAlias = tuple[Answer | None, list[str]]


def _answer_of(step: Step, trial: Trial, scratch: Path, r: Connection) -> _Flattened:
    """Have the harness's adapter turn the script's answer into fields.

    Also return the adapter's reasons, if any, why this R need not answer as the reference does.
    """
    names = [step.note.listed, COUNTERPARTS[trial.name].r_name, *_OLDER_R_NAMES.get(trial.name, ())]
    file = str(scratch / str(step.note.text("answer")))
    reply = value_of(r.ask("flatten_answer", trial.adapter, trial.inputs, np.array(names), file))
    return Answer.of_reply(reply["answer"]) if "answer" in reply else None, list(reply["reasons"])


def _identity(step: Step) -> Hashable:
    """Return what two calls share if R gave them the same answer on the same arguments."""
    note = step.note
    objects = tuple((name, argument.object) for name, argument in note.arguments.items())
    is_plain = note.package == "spdep" and "random_seed" not in note.raw.items
    has_files = not {"file", "fn"}.isdisjoint(note.arguments)
    if not is_plain or has_files:
        return id(step)
    return note.name, objects, note.parts[""], tuple(note.settings.items())


def _judge(
    step: Step, trial: Trial, flattened: _Flattened, r: Connection, unlike: set[Variable]
) -> None:
    """Give a step its status. `unlike` has the earlier results that were not R's."""
    answer, reasons = flattened
    if answer is None:
        step.status, step.detail = "not checked", reasons[0]
        return
    answer = replace(answer, call="")
    arguments = [variable for _, code in step.arguments for variable in code.variables()]

    @cache
    def answer_afresh() -> Answer:
        return Answer.of_reply(value_of(r.ask("run_adapter", trial.adapter, trial.inputs)))

    script = Script(
        r_name=step.note.name,
        on_cores=step.note.settings.get("cores", False),
        has_unlike_argument=not unlike.isdisjoint(arguments),
        answer_afresh=answer_afresh,
    )
    report = trial.against(answer, script)
    failed = [row for row in report.rows if not row.passed]
    if report.status == MATCH:
        step.status, step.detail, step.answer = "equal", report.reason, answer
    elif report.status == KNOWN:
        if not trial.against(answer).passed:
            # A port's test has no script to go by, so it gets R's answer to the port's own call.
            answer = answer_afresh()
        step.status, step.detail, step.answer = "known difference", report.reason, answer
    elif report.status == NOT_COMPARABLE or reasons:
        reason = report.reason if report.status == NOT_COMPARABLE else reasons[0]
        step.status, step.detail = "not checked", f"{reason}; {failed[0]}"
    else:
        step.status, step.answer = "mismatch", answer
        step.detail = "; ".join(map(str, failed[:_FIELDS_SHOWN]))


def judge(steps: list[Step], scratch: Path) -> None:
    """Give its status to each step that Python has answered."""
    unlike: set[Variable] = set()
    answers: dict[Hashable, _Flattened] = {}  # a loop may repeat Szero(listw) thousands of times
    with closing(Connection(rscript_on_path)) as r:  # the R that ran the script
        for step in steps:
            if step.trial is None:
                step.taken_from_r = []
                continue
            try:
                if (identity := _identity(step)) not in answers:
                    answers[identity] = _answer_of(step, step.trial, scratch, r)
                _judge(step, step.trial, answers[identity], r, unlike)
            except Exception as error:  # one call's failure must not cost the report on the others
                step.status, step.detail = "error", f"R's answer could not be compared: {error}"
            step.taken_from_r = [result for result in step.taken_from_r if result in unlike]
            for result in dict.fromkeys(step.taken_from_r):
                remark = f"it was given R's result of line {result.line}, since Python's differs"
                step.detail = "; ".join(filter(None, [step.detail, remark]))
            if step.status != "equal" and step.result:
                unlike.add(step.result)
