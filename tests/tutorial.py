"""The tutorial's plan, and its commands with what each is said to print."""

import re
from pathlib import Path

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")
(PLAN,) = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)
STEPS = [
    ([line.removeprefix("lierne ") for line in commands.splitlines()], printed)
    for commands, printed in re.findall(r"```sh\n(.*?)```\n\n```text\n(.*?)```", PAGE, re.DOTALL)
]
