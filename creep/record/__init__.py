"""From a rig's file to clean signals and their rates."""
