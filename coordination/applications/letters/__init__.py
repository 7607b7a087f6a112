"""Letters to an operator. All text here is made in the active language, which callers set."""
