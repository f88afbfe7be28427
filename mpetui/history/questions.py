"""What a reader had to guess or could not work out, and the answers that people gave."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from mpetui.calculator.inputs.measurements import Reading, Session
from mpetui.calculator.inputs.number_text import clean
from mpetui.errors import InputError
from mpetui.history.amendment import Amendment


class Answer(NamedTuple):
    """`amendment` is what choosing it changes in the revision, where that is known."""

    key: str
    text: str
    amendment: Amendment | None = None


@dataclass(frozen=True)
class Question:
    """`taken` is the key of the answer in use, or None where no answer is safe.

    `id` is the same each time that a file is read. `template` stands for the file's headings.
    One that is `latent` is shown only while it can change the verdict.
    """

    id: str
    place: str
    text: str
    answers: tuple[Answer, ...]
    taken: str | None
    template: str = ""
    latent: bool = False

    @property
    def outcome(self) -> str:
        """What was done in the meantime, in words."""
        taken = next((each.text for each in self.answers if each.key == self.taken), "")
        return f"Taken: {taken}." if taken else "No answer is safe, so the device cannot pass."

    def answer(self, key: str) -> Answer:
        """The answer of that key. Raises `InputError` if there is none."""
        for each in self.answers:
            if each.key == key:
                return each
        remedy = f"Use {' or '.join(each.key for each in self.answers)}"
        raise InputError(f"Not an answer to {self.id}", remedy, column="--answer", value=key)

    def with_ids(self, ids: Mapping[str, str]) -> "Question":
        """The same question, about modes that have been given other ids."""
        answers = (
            each._replace(amendment=each.amendment.with_ids(ids)) if each.amendment else each
            for each in self.answers
        )
        return replace(self, answers=tuple(answers))

    def __str__(self) -> str:
        return f"{self.place}: {self.text} {self.outcome}"

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "place": self.place,
            "text": self.text,
            "answers": [{"key": each.key, "text": each.text} for each in self.answers],
            "taken": self.taken,
        }

    def as_stored(self) -> dict[str, Any]:
        """`as_json`, with what only a project needs."""
        amendments = {a.key: a.amendment.as_json() for a in self.answers if a.amendment is not None}
        more = {"amendments": amendments, "latent": self.latent}
        return self.as_json() | {"template": self.template} | {k: v for k, v in more.items() if v}

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> "Question":
        amendments = {k: Amendment.from_json(v) for k, v in stored.get("amendments", {}).items()}
        return cls(
            id=clean(stored["id"]),
            place=clean(stored["place"]),
            text=clean(stored["text"]),
            answers=tuple(
                Answer(clean(each["key"]), clean(each["text"]), amendments.get(each["key"]))
                for each in stored["answers"]
            ),
            taken=None if stored["taken"] is None else clean(stored["taken"]),
            template=clean(stored["template"]),
            latent=bool(stored.get("latent")),
        )


@dataclass
class Remembered:
    """The answers and the `--map` that were given for one set of headings."""

    answers: dict[str, str] = field(default_factory=dict)
    mapping: dict[str, str] = field(default_factory=dict)


def questions_of(session: Session) -> list[Question]:
    """A session's open questions. Their amendments edit readings, keyed by `reading_key`."""
    return list(map(Question.from_stored, json.loads(session.questions)))


def with_questions(session: Session, questions: Iterable[Question]) -> Session:
    text = json.dumps([question.as_stored() for question in questions], ensure_ascii=False)
    return replace(session, questions=text)


def reading_key(reading: Reading) -> str:
    return f"{reading.label} {reading.frequency} {reading.level}"
