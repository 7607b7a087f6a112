"""Comparing what each Party holds as coordinated. Nothing here changes the register."""
