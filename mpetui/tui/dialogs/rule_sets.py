"""Showing the rule sets, and adding one from RSS-102's table."""

from collections.abc import Callable, Iterable
from functools import partial

from textual import events
from textual.app import App

from mpetui.calculator.regulations.pasted_table import rule_set_from_table
from mpetui.calculator.regulations.rule_file import BUILT_IN, built_in
from mpetui.calculator.regulations.rule_set import RuleSet
from mpetui.errors import InputError
from mpetui.project.database import Project
from mpetui.project.lab import rule_sets
from mpetui.readers.formats.detect import open_source
from mpetui.readers.formats.encoding import decode
from mpetui.reports.document import Block, Paragraph, Table
from mpetui.reports.rule_tables import rule_blocks, rule_report
from mpetui.tui.dialogs.form import Field, Form, Values
from mpetui.tui.dialogs.menu import Menu
from mpetui.tui.dialogs.paths import named_file, path_field
from mpetui.tui.messages import Announced, reporting
from mpetui.tui.page import action
from mpetui.tui.reader import Reader

_USUAL_NAME = "ised-6"
_INVITATION = (
    "Copy the table of SAR exemption limits from your RSS-102, with its headings, and paste it"
    " here. If it is printed in two halves, paste both. It is shown back before it is stored."
)


def ask_rule_set(app: App[object], project: Project, chosen: Iterable[RuleSet]) -> None:
    def show(rules: RuleSet | None) -> None:
        page = Reader("Rule set", rule_report(rules).document) if rules else PastedTable(project)
        app.push_screen(page)

    every = dict.fromkeys([*chosen, *rule_sets.stored(project), *map(built_in, BUILT_IN)])
    answers: list[tuple[str, RuleSet | None]] = [(f"{r.name:<12} {r.title}", r) for r in every]
    answers.append(("Add one: paste RSS-102's current table of SAR exemption limits", None))
    app.push_screen(Menu("Rule sets", answers, show))


class PastedTable(Reader):
    HELP = _INVITATION
    BINDINGS = [
        action("enter", "store", "store", "Name the rule set, and store it", True),
        action("i", "read_file", "read a file", "Read the table from a text file", True),
        action("x", "clear", "start again", "Forget what was pasted", True),
    ]

    def __init__(self, project: Project) -> None:
        super().__init__("Add RSS-102's table", lambda: [Paragraph(_INVITATION)])
        self._project, self._text = project, ""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return None if action in ("store", "clear") and not self._text else True

    def on_paste(self, event: events.Paste) -> None:
        try:
            self._take(f"{self._text}\n{event.text}".removeprefix("\n"))
        except InputError as error:
            refusal: list[Block] = [Paragraph(str(error), "That paste was not taken:")]
            self.show(refusal + self._read_back())

    def _take(self, text: str) -> None:
        rule_set_from_table(_USUAL_NAME, text)
        self._text = text
        self.show(self._read_back())

    def _read_back(self) -> list[Block]:
        if not self._text:
            return [Paragraph(_INVITATION)]
        blocks = rule_blocks(rule_set_from_table(_USUAL_NAME, self._text), (), 1)
        *_, pasted = (block for block in blocks if isinstance(block, Table))
        # A row for each distance, since ten columns of them would not fit.
        headings, *rows = zip(pasted.headings, *pasted.rows, strict=True)
        turned = Table(list(map(str, headings)), list(map(list, rows)))
        advice = "Check every figure against the standard. If a half is missing, paste it too."
        return [Paragraph(advice), turned]

    def action_clear(self) -> None:
        self._text = ""
        self.show(self._read_back())

    def action_read_file(self) -> None:
        def submit(values: Values) -> None:
            source = open_source(named_file(values["file"]))
            self._take(decode(source.data, source.name).text)

        self.app.push_screen(Form("Read the table", [path_field("A text file.")], submit, "read"))

    def action_store(self) -> None:
        def submit(values: Values) -> Callable[[], object]:
            rules = rule_set_from_table(values["name"].lower(), self._text)
            if all(each.name != rules.name for each in rule_sets.stored(self._project)):
                return partial(self._store, rules, False)
            answers: list[tuple[str, Callable[[], object]]] = [
                ("Keep the one that is there", lambda: None),
                ("Replace it", partial(self._store, rules, True)),
            ]
            text = "A revision that uses it keeps its own copy until its conditions are saved."
            menu = Menu(f"{rules.name} exists", answers, lambda go: go(), text)
            return partial(self.app.push_screen, menu)

        field = Field("name", "Name", _USUAL_NAME, "What to write for it in the conditions' rules")
        self.app.push_screen(Form("Store the rule set", [field], submit, "store"))

    def _store(self, rules: RuleSet, replace: bool) -> None:
        with reporting(self, "Not saved"):
            rule_sets.store(self._project, rules, replace)
            self.dismiss()
            done = f"Stored {rules.name}. To use it, name it in a device's conditions: c."
            self.app.post_message(Announced(done))
