"""The forms and fields in which cells, their files and their limits are entered."""
