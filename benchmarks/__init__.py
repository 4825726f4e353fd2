"""Commands that measure the solving methods. They are not part of the installed program."""
