"""What a file's own words are taken to mean. An import proposes each meaning, and the user may give another."""

from typing import NamedTuple

from projects.exchange.notes import Notes
from projects.portfolio.errors import Refused
from projects.portfolio.wording import quoted

TOPICS = {
    "name": "Names like ones that you have",
    "size": "Pools that are smaller than a need",
    "comma": "Names with a comma",
    "status": "Statuses",
    "resolution": "Resolutions",
    "list": "Lists and sections",
    "link": "Link types",
}


class Question(NamedTuple):
    topic: str
    subject: str
    choices: dict[str, str]  # the answers, with their words
    usual: str  # the answer that is remembered, or else proposed
    answer: str
    is_guess: bool  # nobody has answered it, and it could well be wrong

    @property
    def key(self) -> str:
        return f"{self.topic}:{self.subject}"


class Questions:
    def __init__(self, given: dict[str, str], remembered: dict[str, str], notes: Notes) -> None:
        """Both are by key, in any letter case."""
        self._given = {key.casefold(): answer for key, answer in given.items()}
        self._remembered, self._notes = remembered, notes
        self.asked: dict[str, Question] = {}

    def ask(self, topic: str, subject: str, choices: dict[str, str], proposed: str, *, is_guess: bool) -> str:
        subject = " ".join(subject.split())[:100]
        if (key := f"{topic}:{subject}".casefold()) not in self.asked:
            usual = self._remembered[key] if self._remembered.get(key) in choices else proposed
            if (answer := self._given.get(key, usual)) not in choices:
                raise Refused(f"{quoted(key)} cannot be {quoted(answer)}. Choose from: {', '.join(choices)}.")
            is_guess &= key not in self._given and self._remembered.get(key) not in choices
            self.asked[key] = Question(topic, subject, choices, usual, answer, is_guess)
            if is_guess:
                self._notes.about(f"{TOPICS[topic]}, to be checked", subject, choices[answer])
        return self.asked[key].answer
