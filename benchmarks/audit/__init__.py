"""False alarms, finds and coverage of every model, over worlds and options drawn at random."""
