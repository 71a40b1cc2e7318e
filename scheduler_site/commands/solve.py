"""`crewplan solve`: optimises one file. It needs no database and never loads Django."""

from projects.planning.describe import describe
from projects.planning.money.as_planned import money_as_planned
from projects.planning.reports import as_json, as_text, by_name, by_number
from scheduler_site.commands.solving import fail_for_shortfalls, file_parser, solving


def main(argv: list[str]) -> int:
    parser = file_parser("solve", "Optimise a file and print the plan.")
    parser.add_argument("--json", action="store_true", help="print the whole plan as JSON")
    args = parser.parse_args(argv)
    with solving(args) as (prepared, solution, is_instance):
        if args.json and is_instance:
            print(as_json(by_number(prepared, solution)))
            return 0
        outcome = describe(prepared, solution)
    money = money_as_planned(prepared.index.portfolio, outcome)
    print(as_json(by_name(outcome, money)) if args.json else as_text(outcome, money))
    fail_for_shortfalls(outcome)
    return 0
