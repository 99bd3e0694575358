from incidents.questions.ask import Ask
from incidents.questions.conditions import SwitchedOn
from incidents.questions.containers import Rows
from incidents.questions.roster import AskNeighbor
from incidents.steps.step import Step

STEP = Step(
    "aid",
    "Mutual aid",
    Rows(
        "aids",
        "Department",
        AskNeighbor("department_neris_id", "Which department?"),
        Ask("aid_direction", "Who helped whom?"),
        Ask(
            "aid_type",
            "What kind of aid?",
            "When you only gave support aid, the host department reports the fire and alarms.",
        ),
        first_open=True,
    ),
    when=SwitchedOn("aid"),
)
