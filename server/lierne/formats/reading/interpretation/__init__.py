"""What a parser's findings mean: which of them are the plan, its holes, pattern, supports and loads."""
