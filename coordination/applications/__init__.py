"""An operator's list as a case, from its arrival to the decision letter."""
